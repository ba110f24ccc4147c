"""The Panel component, without a browser."""

import gc
import threading

import numpy as np
import panel as pn
import pytest

from collective_memory.app import LiveSociety
from collective_memory.core import Event, Scenario
from support.servers import wait_until


def runners():
    return {thread for thread in threading.enumerate() if thread.name == "runner"}


def test_parameters_steer_the_run_and_follow_its_events():
    with LiveSociety(
        Scenario(events=[Event(50, {"frozen": True})]), playing=False, j0=4
    ) as society:
        slider, seen = pn.widgets.FloatSlider.from_param(society.param.j0), []
        doubled = pn.bind(lambda j0: 2 * j0, society.param.j0)
        society.param.watch(
            lambda event: seen.append((event.new, society.scenario().duration)), "frozen"
        )
        slider.value = 3
        assert (society.j0, doubled(), slider.end) == (3, 6, 20)
        society.j0 = 8
        society.spike(1, duration=500)
        assert slider.value == 8
        society.playing = True
        wait_until(lambda: seen)
        society.playing = False
        trace = society.trace
    assert seen[0][0] is True
    assert seen[0][1] >= 50
    assert (trace.t[-1], trace.j0[-1], trace.m[-1].argmax()) == (society.time, 8, 1)
    assert np.array_equal(society.trace.m, trace.m)


@pytest.mark.parametrize(
    ("name", "value"),
    [("j0", -1), ("gamma", np.nan), ("theta", True), ("i0", "5"), ("frozen", 1), ("time", 3)],
)
def test_a_bad_value_is_refused_and_changes_nothing(name, value):
    with LiveSociety(playing=False) as society:
        before = society.param.values(), society.scenario()
        with pytest.raises(ValueError, match=name):
            setattr(society, name, value)
        assert (society.param.values(), society.scenario()) == before


def test_the_values_of_one_update_take_effect_together():
    with LiveSociety(speed=5000, n_agents=50) as society:
        society.param.update(news_on=False, frozen=True, j0=2)
        assert len({event.at for event in society.scenario().events}) == 1


def test_its_thread_ends_when_it_is_closed_or_dropped():
    before = runners()
    (society := LiveSociety()).close()
    assert runners() <= before
    with pytest.raises(ValueError, match="closed"):
        society.spike(0)
    assert LiveSociety().playing
    wait_until(lambda: (gc.collect(), runners() <= before)[1])


def widgets_of(society):
    controls = society.__panel__()[0]
    return {widget.label: widget for widget in [*controls[:-1], *controls[-1]]}


@pytest.mark.parametrize(
    ("name", "moved", "given"),
    [("j0", 3, 35), ("gamma", 0.002, 0.00123), ("frozen", True, False)],
)
def test_its_own_controls_steer_it_and_follow_it(name, moved, given):
    with LiveSociety(playing=False) as society:
        widget = widgets_of(society)[society.param[name].label]
        widget.value = moved
        assert society.scenario().events[-1].set == {name: moved}
        setattr(society, name, given)
        assert widget.value == getattr(society, name) == given


def test_closing_greys_out_the_controls_and_drops_what_they_had_on_its_way():
    with LiveSociety(playing=False) as society:
        widgets = widgets_of(society)
        assert not any(widget.disabled for widget in widgets.values())
    before = society.param.values(), society.scenario()
    for name, value in ("j0", 3), ("gamma", 0.002), ("frozen", True):
        widgets[society.param[name].label].value = value
    for label in "Remind of 2", "Restart":
        widgets[label].clicks += 1
    assert (society.param.values(), society.scenario()) == before
    assert all(widget.disabled for widget in [*widgets.values(), *widgets_of(society).values()])


@pytest.mark.parametrize(
    ("call", "outcome"), [(LiveSociety.restart, ValueError), (LiveSociety.scenario, Scenario)]
)
def test_a_call_that_is_waiting_when_a_watcher_closes_the_society_ends(call, outcome):
    society, watching, outcomes = LiveSociety(), threading.Event(), []

    def close_once_asked(_):
        if not watching.is_set():
            watching.set()
            wait_until(lambda: society._runner._tasks)
            society.close()

    def caller():
        watching.wait()
        try:
            outcomes.append(call(society))
        except ValueError as error:
            outcomes.append(error)

    threading.Thread(target=caller, daemon=True).start()
    society.param.watch(close_once_asked, "time")
    assert isinstance(wait_until(lambda: outcomes)[0], outcome)
