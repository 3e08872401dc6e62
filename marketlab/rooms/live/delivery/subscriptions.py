from collections import Counter

from marketlab.rooms.live.messages import Arrived, FeedKey, Left, Publication, Route, Subscriber


class Subscriptions:
    """Who is connected through one gateway, and which feeds they follow."""

    def __init__(self) -> None:
        self.subscribers: Counter[Subscriber] = Counter()
        """How many connections each subscriber has."""
        self.routes: dict[Subscriber, Route] = {}
        self.followed: set[FeedKey] = set()

    def note(self, message: Arrived | Left) -> None:
        subscriber = message.subscriber
        self.subscribers[subscriber] += 1 if isinstance(message, Arrived) else -1
        if self.subscribers[subscriber] <= 0:
            del self.subscribers[subscriber]
            self.routes.pop(subscriber, None)

    def follow(self, whole: Publication) -> Publication:
        """Adopt any new routes, and return the part of a tick that concerns these subscribers."""
        routes = {
            subscriber: keys
            for subscriber, keys in whole.routes.items()
            if subscriber in self.subscribers
        }
        if routes:
            self.routes |= routes
            self.followed = set().union(*map(dict.values, self.routes.values()))
        return Publication(whole.clock, routes, self.followed_among(whole.texts))

    def followed_among(self, texts: dict[FeedKey, str]) -> dict[FeedKey, str]:
        return {key: text for key, text in texts.items() if key in self.followed}
