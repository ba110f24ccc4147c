from types import SimpleNamespace

from collective_memory.app.dashboard import lobby as lobbies
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.runner import Listener

NOBODY = Listener(lambda *_: None, print, lambda: 1)


class Visitor:
    def __init__(self, idle_for=0):
        self.idle_for, self.told = idle_for, []
        self.send_away = self.told.append


def test_whoever_has_been_idle_longest_gives_way_and_gets_the_run_back():
    lobby = lobbies.Lobby(Limits(max_visitors=3, give_way_seconds=60))
    visitors = [Visitor(10), Visitor(59), Visitor(20)]
    places = [lobby.admit("", NOBODY, visitor) for visitor in visitors]
    assert not lobby.has_room()
    visitors[0].idle_for, visitors[1].idle_for = 100, 200
    assert lobby.has_room()
    assert lobby.admit("", NOBODY, Visitor(idle_for=300)) is None  # a forgotten tab reconnects
    places.append(lobby.admit("", NOBODY, Visitor()))
    assert [visitor.told for visitor in visitors] == [[], ["gave_way"], []]
    back = lobby.admit(places[1].token, NOBODY, Visitor())
    assert back.runner.session is places[1].runner.session
    assert visitors[0].told == ["gave_way"]
    assert lobby.admit(places[0].token, NOBODY, Visitor()) is None
    assert lobby.visitors == 3
    for place in *places, back:
        lobby.leave(place)


def test_a_place_is_kept_briefly_and_a_run_for_longer():
    clock = SimpleNamespace(now=0)
    lobby = lobbies.Lobby(Limits(max_visitors=1), lambda: clock.now)
    first = lobby.admit("", NOBODY, Visitor())
    lobby.leave(first)
    assert lobby.admit("", NOBODY, Visitor()) is None
    clock.now += lobbies.PLACE_KEPT_SECONDS + 1
    assert lobby.has_room()
    back = lobby.admit(first.token, NOBODY, Visitor())
    assert back.runner.session is first.runner.session
    lobby.leave(back)
    clock.now += lobbies.RUN_KEPT_SECONDS + 1
    late = lobby.admit(back.token, NOBODY, Visitor())
    assert not late.resumed
    lobby.leave(late)


def test_frames_slow_gradually_and_only_so_many_runs_are_kept():
    lobby, places, intervals = lobbies.Lobby(Limits(max_visitors=200)), [], []
    for _ in range(lobbies.MAX_KEPT_RUNS + 1):
        places.append(lobby.admit("", NOBODY, Visitor()))
        intervals.append(lobby.frame_interval())
    assert intervals == sorted(intervals)
    assert intervals[0] <= intervals[29] < 1 / 20 < intervals[49] < intervals[99] < 1 / 5
    for place in places:
        lobby.leave(place)
    oldest = lobby.admit(places[0].token, NOBODY, Visitor())
    assert not oldest.resumed
    lobby.leave(oldest)
