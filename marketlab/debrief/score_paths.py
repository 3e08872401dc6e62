"""Each student's score through a round, from running its journal again."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Final

from engines.simulation.messages import Entry
from engines.simulation.records import PlayedRound
from engines.simulation.round import JournalDiverged, Round, is_robot
from marketlab.debrief.charts import Point

SAMPLES: Final = 90


def score_paths(played: PlayedRound, seed: int) -> dict[str, list[Point]]:
    """The score with any charge still to come, at each sample where it had changed.

    A path stays level while a stand-in plays, and ends at the recorded score. There are none if
    today's rules would not repeat the round.
    """
    again = Round(played.activity, played.index, seed)
    paths: defaultdict[str, list[Point]] = defaultdict(list)
    step_ms = max(played.ledger.end_ms // SAMPLES, 1)

    def sample(time_ms: int) -> None:
        for trader in again.group_of:
            if not is_robot(trader) and not again.is_stood_in(trader):
                score, path = again.game_of(trader).score(trader), paths[trader]
                if not path or path[-1][1] != score.total + score.pending:
                    path.append((time_ms, score.total + score.pending))

    def sampled_entries() -> Iterator[Entry]:
        due_ms = 0
        for entry in played.entries:
            if entry.time_ms > due_ms:
                sample(again.now_ms)
                due_ms = entry.time_ms + step_ms
            yield entry

    try:
        again.restore(sampled_entries())
    except JournalDiverged:
        return {}
    for score in played.ledger.scores:
        if not is_robot(score.trader):
            paths[score.trader].append((played.ledger.end_ms, score.total))
    return dict(paths)
