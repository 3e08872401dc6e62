"""A feed's text, sent as the lines that differ from its last version.

A patch is a list whose items are new lines, or [start, count] for a run of old ones.
"""

import msgspec

Patch = list[str | list[int]]


class Feed:
    """The latest text of one region, with the patch that leads to it from the text before."""

    def __init__(self) -> None:
        self.version = 0
        self._lines: list[str] = []
        self._patch: msgspec.Raw | None = None
        self._whole: msgspec.Raw | None = None

    @property
    def text(self) -> str:
        return "\n".join(self._lines)

    def update(self, text: str) -> bool:
        """Returns whether the text differs from the last."""
        lines = text.split("\n") if text else []
        if self.version and lines == self._lines:
            return False
        self._patch = msgspec.Raw(msgspec.json.encode(patch(self._lines, lines)))
        self._lines, self._whole = lines, None
        self.version += 1
        return True

    def since(self, version: int | None) -> msgspec.Raw:
        """The patch for a client that has this version. Any but the previous gets every line.

        Each form is encoded once, however many clients are sent it.
        """
        if version == self.version - 1 and self._patch is not None:
            return self._patch
        if self._whole is None:
            self._whole = msgspec.Raw(msgspec.json.encode(self._lines))
        return self._whole


def patch(old: list[str], new: list[str]) -> Patch:
    first_place = {line: place for place, line in reversed(list(enumerate(old)))}
    items: Patch = []
    for line in new:
        run = items[-1] if items else None
        if isinstance(run, list) and old[sum(run) : sum(run) + 1] == [line]:
            run[1] += 1
        elif line in first_place:
            items.append([first_place[line], 1])
        else:
            items.append(line)
    return items
