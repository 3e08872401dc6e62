"""Who is connected through one process, and which feeds they follow."""

from collections import Counter

from marketlab.rooms.live.protocol import Arrived, FeedKey, Left, Member, Publication


class Audience:
    def __init__(self) -> None:
        self.members: Counter[Member] = Counter()
        self.routes: dict[Member, dict[str, FeedKey]] = {}
        self.followed: set[FeedKey] = set()

    def note(self, message: Arrived | Left) -> None:
        member = message.member
        self.members[member] += 1 if isinstance(message, Arrived) else -1
        if self.members[member] <= 0:
            del self.members[member]
            self.routes.pop(member, None)

    def take_share(self, whole: Publication) -> Publication:
        """Follow any new routes, and return the part that concerns these members."""
        routes = {member: keys for member, keys in whole.routes.items() if member in self.members}
        if routes:
            self.routes |= routes
            self.followed = set().union(*map(dict.values, self.routes.values()))
        return Publication(whole.clock, routes, self.followed_among(whole.texts))

    def followed_among(self, texts: dict[FeedKey, str]) -> dict[FeedKey, str]:
        return {key: text for key, text in texts.items() if key in self.followed}
