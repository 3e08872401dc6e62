import hashlib

import msgspec
import pytest

from engines.simulation.messages import Scored
from engines.simulation.rehearsal import rehearse
from tests.engines.primex.play.builders import released


def as_in_release_1(event):
    if isinstance(event, Scored):
        return event.trader, event.position, event.volume, event.lines, event.value
    return event


@pytest.mark.parametrize(
    ("name", "seed", "students", "digest"),
    [
        ("the-crowd", 1, 1, "d935cce8b8e1ed14"),
        ("the-crowd", 2, 9, "b7d85d19fa28d841"),
        ("informed-flow", 1, 1, "720f0df66eb59303"),
        ("informed-flow", 2, 9, "d46811756704f961"),
    ],
)
def test_release_1s_files_give_the_journals_that_its_code_gave(name, seed, students, digest):
    journal = hashlib.sha256()
    for played in rehearse(released(name), students, seed):
        for *given, events in played.entries:
            journal.update(msgspec.json.encode([*given, list(map(as_in_release_1, events))]))
    assert journal.hexdigest().startswith(digest)
