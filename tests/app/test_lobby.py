from types import SimpleNamespace

from collective_memory.app.hosting import lobby as lobbies
from collective_memory.app.hosting.gate import Allowance
from collective_memory.core.live.limits import Limits
from collective_memory.core.live.runner import Listener

NOBODY = Listener(lambda *_: None, print, lambda: 1)


def test_a_place_is_kept_briefly_and_a_run_for_longer():
    clock = SimpleNamespace(now=0)
    lobby = lobbies.Lobby(Limits(max_visitors=1), lambda: clock.now)
    first = lobby.admit("", NOBODY, print)
    lobby.leave(first)
    assert lobby.admit("", NOBODY, print) is None
    clock.now += lobbies.PLACE_KEPT_SECONDS + 1
    assert lobby.has_room()
    back = lobby.admit(first.token, NOBODY, print)
    assert back.runner.session is first.runner.session
    lobby.leave(back)
    clock.now += lobbies.RUN_KEPT_SECONDS + 1
    late = lobby.admit(back.token, NOBODY, print)
    assert not late.resumed
    lobby.leave(late)


def test_frames_slow_gradually_and_only_so_many_runs_are_kept():
    lobby, places, intervals = lobbies.Lobby(Limits()), [], []
    for _ in range(lobbies.MAX_KEPT_RUNS + 1):
        places.append(lobby.admit("", NOBODY, print))
        intervals.append(lobby.frame_interval())
    assert intervals == sorted(intervals)
    assert intervals[0] < 1 / 15 < intervals[29] < 1 / 4
    for place in places:
        lobby.leave(place)
    oldest = lobby.admit(places[0].token, NOBODY, print)
    assert not oldest.resumed
    lobby.leave(oldest)


def test_an_allowance_refills_up_to_its_burst():
    clock = SimpleNamespace(now=0)
    allowance = Allowance(rate=2, burst=3, clock=lambda: clock.now)
    for pause, granted in (0, 3), (1, 2), (100, 3):
        clock.now += pause
        assert sum(allowance.take() for _ in range(10)) == granted
