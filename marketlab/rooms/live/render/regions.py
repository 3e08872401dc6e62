"""Draws the regions of a room's screens, from templates/rooms/regions/."""

from collections.abc import Collection
from string import Template
from typing import Final

from django.template.loader import render_to_string

from engines.messages import Audience
from engines.simulation.game import AnyGame
from engines.simulation.messages import STAND_IN_LINE
from engines.simulation.round import is_robot
from marketlab.kit.live import fill_sentence
from marketlab.kit.registry import live_market
from marketlab.kit.robots import robot_name
from marketlab.kit.types import Context
from marketlab.rooms import solo
from marketlab.rooms.live.messages import Subscriber
from marketlab.rooms.live.protocol import Region
from marketlab.rooms.live.state.classroom import Classroom
from marketlab.rooms.scores import (
    class_leaderboards,
    class_row,
    leaderboards,
    place_among,
    score_card,
)
from marketlab.web.names import is_found
from marketlab.web.templatetags.parts import translated

MAX_PEOPLE_SHOWN: Final = 60


def render_region(file: str, context: Context | None = None) -> str:
    """Drops indentation and blank lines, so that neither Redis nor a phone is sent them."""
    html = render_to_string(f"rooms/regions/{file}", context)
    return "\n".join(filter(None, map(str.strip, html.split("\n"))))


class RegionRenderer:
    """Draws one region as HTML. Each template is given only what its readers may see."""

    def __init__(self, classroom: Classroom, subscribers: Collection[Subscriber]) -> None:
        self._classroom = classroom
        self._members = subscribers
        self._live = live_market(classroom.activity.market)
        self._templates = f"markets/{classroom.activity.market}/live"

    def draw(self, region: Region, subject: int | str) -> str:
        """The region's HTML, or nothing if it has nothing to show just now."""
        context = self._context(region, subject)
        if context is None:
            return ""
        file = f"{region.name.lower()}.html"
        context |= {"live": self._live, "market_part": f"{self._templates}/{file}"}
        return render_region(file, context)

    def _context(self, region: Region, subject: int | str) -> Context | None:
        match region, subject:
            case Region.OWN, int(seat):
                return self._own(seat)
            case Region.PLACE, int(seat):
                return self._place(seat)
            case Region.MARKET, int(group):
                return self._market(group)
            case Region.HIDDEN, int(group):
                return self._hidden(group)
            case Region.BRIEF, int(seat):
                return self._brief(seat)
            case Region.CONTROLS, int(seat):
                return self._controls(seat)
            case Region.PROGRAM, int(seat):
                return self._program(seat)
            case Region.PEOPLE, str(search):
                return self._people(search)
            case Region.STATUS, _:
                return self._status()
            case Region.RUN, _:
                return self._run()
            case Region.LEVERS, _:
                return self._levers()
            case Region.OVERVIEW, _:
                return self._overview()
        raise ValueError(f"No template draws {region} for {subject!r}.")

    def _status(self) -> Context:
        classroom = self._classroom
        plans, upcoming = classroom.activity.rounds, classroom.next_plan_index
        return {
            "classroom": classroom,
            "room": classroom.room,
            "plan": plans[classroom.round_row.plan_index] if classroom.round_row else None,
            "next_plan": None if upcoming is None else plans[upcoming],
        }

    def _run(self) -> Context:
        has_programs = any(seat.is_program for seat in self._classroom.seats.values())
        speeds = (0.5, 1.0, 2.0, 5.0)
        harder = solo.next_level(self._classroom.room.level)
        return self._status() | {
            "speeds": speeds,
            "has_programs": has_programs,
            "harder": harder,
            "harder_title": solo.LEVELS.get(harder),
        }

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
        shown |= {trader: robot_name(trader) for trader in game.accounts if is_robot(trader)}
        return self._with_words(game) | known | {"names": shown} | self._live.hidden(game)

    def _levers(self) -> Context | None:
        if (playing := self._classroom.round) is None:
            return None
        game = playing.games[0]
        groups = {"groups": range(len(playing.games))}
        return self._with_words(game) | groups | self._live.levers(game)

    def _brief(self, number: int) -> Context:
        classroom = self._classroom
        seat = classroom.seats[number]
        context = self._status() | {"seat": seat}
        if classroom.round is None and (row := classroom.table.get(seat.trader)):
            context["overall"] = class_row(row)
            context["overall_place"] = place_among(row.rank, row.out_of)
        if standing := classroom.results.get(seat.trader):
            role = classroom.activity.role_named(standing.score.role)
            context |= {"standing": standing, "card": score_card(standing.score, self._live)}
            had_stand_in = any(line.kind == STAND_IN_LINE for line in standing.score.lines)
            context |= {"role": role, "had_stand_in": had_stand_in}
        elif game := self._game_of_seat(number):
            account = game.accounts[seat.trader]
            role = classroom.activity.role_named(account.role)
            facts = self._live.brief(account.brief, self._live.words(game.market.setup))
            context |= {
                "role": role,
                "goal": Template(translated(role.goal)).safe_substitute(facts),
                "stand_in_turns": game.stand_in_turns[seat.trader],
            }
        return context | self._rivals(seat.trader) if classroom.room.is_solo else context

    def _rivals(self, trader: str) -> Context:
        """For a student alone: who the robots in their role are, and whom they beat."""
        classroom = self._classroom
        context: Context = {"level": solo.LEVELS.get(classroom.room.level)}
        if classroom.round and trader in classroom.round.group_of:
            accounts = classroom.round.game_of(trader).accounts
            alike = (name for name, each in accounts.items() if each.role == accounts[trader].role)
            context["rivals"] = solo.robot_list(filter(is_robot, alike))
        if own := classroom.results.get(trader):
            results = classroom.results.items()
            ranks = {name: s.rank for name, s in results if s.score.role == own.score.role}
            context["round_verdict"] = solo.whom_you_beat(own.rank, ranks)
        if (row := classroom.table.get(trader)) and len(row.places) > 1:
            ranks = {name: s.rank for name, s in classroom.table.items() if s.role == row.role}
            context["overall_verdict"] = solo.whom_you_beat(row.rank, ranks)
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
        context["shows_place"] = self._classroom.activity.shows_place
        return context | self._live.own(view)

    def _place(self, number: int) -> Context:
        place = self._classroom.places.get(self._classroom.seats[number].trader)
        return {"place": place_among(*place) if place else ""}

    def _people(self, search: str) -> Context:
        classroom = self._classroom
        online = {subscriber.seat for subscriber in self._members}
        seats = list(classroom.seats.values())
        found = [seat for seat in seats if is_found(search, seat.nickname)]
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
                    "is_stood_in": classroom.is_stood_in(seat),
                    "role": titles.get(score.role if game and score else seat.role, ""),
                    "score": score,
                    "total": self._live.money(score.total) if score else "",
                }
            )
        admitted = [seat for seat in seats if not seat.is_removed]
        return {
            "rows": rows,
            "has_seats": bool(seats),
            "seated": len(admitted),
            "online": sum(seat.number in online for seat in admitted),
            "stood_in": sum(map(classroom.is_stood_in, admitted)),
            "not_shown": len(found) - len(rows),
        }

    def _overview(self) -> Context:
        classroom = self._classroom
        seats = [seat for seat in classroom.seats.values() if not seat.is_removed]
        names = classroom.room.shows_names
        table = {} if classroom.round else classroom.table
        return self._status() | {
            "seated": len(seats),
            "newest": seats[: -MAX_PEOPLE_SHOWN - 1 : -1] if names else [],
            # A running score could give away a private value or a fill, so only final ones show.
            "leaderboards": leaderboards(
                classroom.room, classroom.results, seats, self._live, names
            ),
            "class_boards": class_leaderboards(classroom.room, table, seats, names),
        }

    def _game(self, group: int) -> AnyGame | None:
        playing = self._classroom.round
        return playing.games[group] if playing and group < len(playing.games) else None

    def _game_of_seat(self, number: int) -> AnyGame | None:
        playing, trader = self._classroom.round, self._classroom.seats[number].trader
        return playing.game_of(trader) if playing and trader in playing.group_of else None

    def _with_words(self, game: AnyGame) -> Context:
        return {"words": self._live.words(game.market.setup)}
