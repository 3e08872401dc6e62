"""Draws the regions of a room's screens, from templates/rooms/regions/."""

from collections.abc import Callable, Collection
from string import Template
from typing import Any, Final

from django.template.loader import render_to_string

from engines.messages import Audience
from engines.simulation.game import AnyGame
from marketlab.kit.live import fill_sentence
from marketlab.kit.registry import live_market
from marketlab.kit.types import Context
from marketlab.rooms.live.classroom import Classroom
from marketlab.rooms.live.protocol import Member
from marketlab.rooms.scores import leaderboards, score_card
from marketlab.web.templatetags.parts import translated

MAX_PEOPLE_SHOWN: Final = 60


class Regions:
    def __init__(self, classroom: Classroom, members: Collection[Member]) -> None:
        self._classroom = classroom
        self._members = members
        self._live = live_market(classroom.activity.market)
        self._templates = f"markets/{classroom.activity.market}/live"

    def draw(self, region: str, subject: int | str) -> str:
        context_for: Callable[[Any], Context | None] = getattr(self, f"_{region}")
        context = context_for(subject)
        if context is None:
            return ""
        context |= {"live": self._live, "market_part": f"{self._templates}/{region}.html"}
        return render_to_string(f"rooms/regions/{region}.html", context)

    def _status(self, _subject: int) -> Context:
        classroom = self._classroom
        plans, played, upcoming = (
            classroom.activity.rounds,
            classroom.played,
            classroom.next_plan_index,
        )
        return {
            "classroom": classroom,
            "room": classroom.room,
            "plan": plans[played.plan_index] if played else None,
            "next_plan": None if upcoming is None else plans[upcoming],
        }

    def _run(self, subject: int) -> Context:
        has_programs = any(seat.is_program for seat in self._classroom.seats.values())
        speeds = (0.5, 1.0, 2.0, 5.0)
        return self._status(subject) | {"speeds": speeds, "has_programs": has_programs}

    def _market(self, group: int) -> Context | None:
        if (game := self._game(group)) is None:
            return None
        view = game.public_view()
        return self._with_words(game) | {"view": view} | self._live.public(view)

    def _hidden(self, group: int) -> Context | None:
        if (game := self._game(group)) is None:
            return None
        known = {"value": game.value, "view": game.public_view(Audience.REFEREE)}
        names = {seat.trader: seat.nickname for seat in self._classroom.seats.values()}
        shown = names if self._classroom.room.shows_names else {}
        return self._with_words(game) | known | {"names": shown} | self._live.hidden(game)

    def _levers(self, _subject: int) -> Context | None:
        if (playing := self._classroom.round) is None:
            return None
        game = playing.games[0]
        groups = {"groups": range(len(playing.games))}
        return self._with_words(game) | groups | self._live.levers(game)

    def _brief(self, number: int) -> Context:
        classroom = self._classroom
        seat = classroom.seats[number]
        context = self._status(0) | {"seat": seat}
        if standing := classroom.results.get(seat.trader):
            role = classroom.activity.role_named(standing.score.role)
            context |= {"standing": standing, "card": score_card(standing.score, self._live)}
            context["role"] = role
        elif game := self._game_of_seat(number):
            account = game.accounts[seat.trader]
            role = classroom.activity.role_named(account.role)
            facts = self._live.brief(account.brief, self._live.words(game.market.setup))
            context |= {
                "role": role,
                "goal": Template(translated(role.goal)).safe_substitute(facts),
            }
        return context

    def _program(self, number: int) -> Context:
        return {"seat": self._classroom.seats[number], "market": self._classroom.activity.market}

    def _controls(self, number: int) -> Context | None:
        if (game := self._game_of_seat(number)) is None:
            return None
        view = game.seat_view(self._classroom.seats[number].trader)
        context = {"view": view, "round_number": self._classroom.round_number}
        return self._with_words(game) | context | self._live.controls(view)

    def _own(self, number: int) -> Context | None:
        if (game := self._game_of_seat(number)) is None:
            return None
        view = game.seat_view(self._classroom.seats[number].trader)
        context = self._with_words(game)
        price = context["words"].price
        fills = [(f, fill_sentence(f.side, f.quantity, price(f.price))) for f in view.fills[::-1]]
        context |= {"view": view, "card": score_card(view.score, self._live), "fills": fills}
        return context | self._live.own(view)

    def _people(self, search: str) -> Context:
        classroom = self._classroom
        online = {member.seat for member in self._members}
        seats = list(classroom.seats.values())
        found = [seat for seat in seats if search.casefold() in seat.nickname.casefold()]
        titles = {role.name: role.title for role in classroom.activity.roles}
        rows = []
        for seat in found[:MAX_PEOPLE_SHOWN]:
            game = self._game_of_seat(seat.number)
            standing = classroom.results.get(seat.trader)
            score = game.score(seat.trader) if game else standing.score if standing else None
            rows.append(
                {
                    "seat": seat,
                    "is_online": seat.number in online,
                    "role": titles.get(score.role if game and score else seat.role, ""),
                    "score": score,
                    "total": self._live.money(score.total) if score else "",
                }
            )
        return {
            "rows": rows,
            "seated": len(seats),
            "online": sum(seat.number in online for seat in seats),
            "not_shown": len(found) - len(rows),
        }

    def _board(self, subject: int) -> Context:
        classroom = self._classroom
        seats = [seat for seat in classroom.seats.values() if not seat.is_removed]
        names = classroom.room.shows_names
        return self._status(subject) | {
            "seated": len(seats),
            "newest": seats[: -MAX_PEOPLE_SHOWN - 1 : -1] if names else [],
            # A running score could give away a private value or a fill, so only final ones show.
            "boards": leaderboards(classroom.room, classroom.results, seats, self._live, names),
        }

    def _game(self, group: int) -> AnyGame | None:
        playing = self._classroom.round
        return playing.games[group] if playing and group < len(playing.games) else None

    def _game_of_seat(self, number: int) -> AnyGame | None:
        playing, trader = self._classroom.round, self._classroom.seats[number].trader
        return playing.game_of(trader) if playing and trader in playing.group_of else None

    def _with_words(self, game: AnyGame) -> Context:
        return {"words": self._live.words(game.market.setup)}
