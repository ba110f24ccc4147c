"""This process's rooms, and who gets into them."""

from functools import cache, lru_cache

from ...core.live.limits import Limits
from ..dashboard.lobby import lobby
from ..protocol.seat import Refusal
from ..protocol.token_bucket import TokenBucket
from .ballots import Ballots
from .keys import Keys, typed_code
from .room import Ending, Owner, Room
from .seat import Seat

_CLOSED_ROOMS_KEPT = 1000


class RefusalError(Exception):
    def __init__(self, reason: Refusal) -> None:
        self.reason = reason


@lru_cache(maxsize=4096)
def _guesses(address: str) -> TokenBucket:
    return TokenBucket(1, 60)


class Registry:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self.rooms: dict[str, Room] = {}
        self._closed: dict[str, Keys] = {}  # so that a phone that was locked meanwhile is told

    def open(self, keys: Keys, teacher: Owner, ballots: Ballots, seconds_left: float) -> Room:
        """The room that this secret has opened before, or else a new one with these ballots."""
        if room := self.rooms.get(keys.code):
            if not room.keys.same_as(keys):
                raise ValueError("another room has this code; open a new one")
            room.take(teacher)
            return room
        if len(self.rooms) >= self._limits.max_rooms:
            raise ValueError(f"this server holds at most {self._limits.max_rooms} rooms; try later")
        self._closed.pop(keys.code, None)
        lifetime = min(self._limits.room_seconds, seconds_left)
        self.rooms[keys.code] = Room(keys, teacher, ballots, lifetime, self._remove)
        return self.rooms[keys.code]

    def _remove(self, room: Room, reason: Ending) -> None:
        del self.rooms[room.keys.code]
        lobby().forget_room(room.keys.code)
        if reason != "set_aside":
            self._closed[room.keys.code] = room.keys
            if len(self._closed) > _CLOSED_ROOMS_KEPT:
                del self._closed[next(iter(self._closed))]

    def admit(self, address: str, code: str, link_pass: str, ticket: str) -> tuple[Room, Seat]:
        """Wrong codes slow down typed codes from their address, but never a link or a return."""
        room, guesses = self.rooms.get(typed_code(code)), _guesses(address)
        closed = self._closed.get(typed_code(code))
        if closed and (closed.issued(ticket) or link_pass == closed.link_pass):
            raise RefusalError("closed")
        returning = room is not None and room.keys.issued(ticket)
        invited = returning or (room is not None and link_pass == room.keys.link_pass)
        if not invited and (ticket or link_pass):
            # Phones that wait for their room ask again and again. They learn nothing by it.
            raise RefusalError("unknown")
        if not invited and guesses.left < 1:
            raise RefusalError("wait")
        if not room:
            guesses.take()
            raise RefusalError("unknown")
        if ticket in room.seats:
            return room, room.seats[ticket]
        if room.locked and not returning:
            raise RefusalError("locked")
        if sum(len(other.seats) for other in self.rooms.values()) >= self._limits.max_seats:
            self._free_a_seat()
        return room, Seat(ticket if returning else room.keys.new_ticket())

    def _free_a_seat(self) -> None:
        """Its answers stay in the ballots, and its ticket still opens the room."""
        for room in sorted(self.rooms.values(), key=lambda room: room.connected - len(room.seats)):
            if empty := next((seat for seat in room.seats.values() if not seat.socket), None):
                del room.seats[empty.ticket]
                return
        raise RefusalError("full")


@cache
def registry() -> Registry:
    return Registry(lobby().limits)
