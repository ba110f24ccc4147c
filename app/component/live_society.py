"""`LiveSociety`: the dashboard's runner behind param Parameters."""

import logging
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from typing import Any, Self

import panel as pn
import param

from ...core import Scenario, Simulation, Trace
from ...core.live.limits import Limits, on_page
from ...core.live.runner import Listener, Progress, Result, Runner
from ...core.live.scheduler import Scheduler
from ...core.live.session import Session
from ...core.model.fields import Field, Number, Switch
from ...core.model.news import Spike, item_field
from ...core.model.parameters import FIELDS, SLIDERS, SPEED
from ...core.scenarios.presets import scenario_to_play
from ..views.narration import sentence
from . import layers
from .controls import Controls
from .view import Frame, View

log = logging.getLogger(__name__)

_FRAME_INTERVAL = 1 / 15
_WHOLE_RUN_EVERY = 4  # frames
_MOST_SAMPLES = 100_000
_CLOSED = "this society has been closed; make a new LiveSociety"
_STEERED = (*SLIDERS, "noise_variance", "frozen", "news_on")
_SETTINGS: dict[str, Field] = {
    **{name: on_page(name) for name in _STEERED},
    "speed": SPEED,
    "playing": Switch(True, "Play"),
    "show_theory": Switch(True, "Paper's theory"),
    "show_mean_field": Switch(False, "Mean-field"),
}

_scheduler = Scheduler(Limits().threads)


def _as_param(name: str) -> Any:
    field, checked = FIELDS.get(name, _SETTINGS[name]), _SETTINGS[name]
    about: dict[str, Any] = {"label": f"{field.label} {field.symbol}".strip(), "doc": field.doc}
    if not isinstance(field, Number) or not isinstance(checked, Number):
        return param.Boolean(field.default, **about)
    step = field.slider[0] if field.slider and field.logarithmic else 0.01
    return param.Number(
        field.default, bounds=checked.bounds, softbounds=field.slider, step=step, **about
    )


def _values(session: Session) -> dict[str, Any]:
    own = {"speed": session.speed, "playing": session.playing, "time": session.run.time}
    return {name: getattr(session.run.parameters, name) for name in _STEERED} | own


class LiveSociety(pn.viewable.Viewer):
    """A running society with its sliders and plots, for a notebook or any Panel layout.

    It plays a `Scenario`, a `Simulation`'s, a file or a built-in one from t = 0, until `close`.
    Its parameters can be set, watched and bound. They also follow the scenario's own events.
    """

    j0 = _as_param("j0")
    gamma = _as_param("gamma")
    i0 = _as_param("i0")
    delta0 = _as_param("delta0")
    theta = _as_param("theta")
    noise_variance = _as_param("noise_variance")
    frozen = _as_param("frozen")
    news_on = _as_param("news_on")
    playing = _as_param("playing")
    speed = _as_param("speed")
    show_theory = _as_param("show_theory")
    show_mean_field = _as_param("show_mean_field")
    time = param.Number(0.0, precedence=-1, label="Time", doc="As of the latest frame.")

    def __init__(
        self, scenario: Scenario | Simulation | str | PathLike[str] | None = None, **params: Any
    ) -> None:
        self._session = session = Session(Limits.from_environment())
        start = scenario_to_play(scenario, "LiveSociety")
        own = {name: params.pop(name) for name in params.keys() & FIELDS.keys()}
        session.begin(replace(start, parameters=start.parameters.replace(**own)))
        self._published = _values(session)
        self._apply({k: _SETTINGS[k].check(k, params[k]) for k in params.keys() & _SETTINGS.keys()})
        self._published = _values(session)
        super().__init__(**params | self._published)  # type: ignore[no-untyped-call]
        self._frame: Frame | None = None
        self._views: list[View] = []
        self._controls: list[Controls] = []
        self._thread: threading.Thread | None = None  # the runner's
        self._closed = False

        show = weakref.WeakMethod(self._show)  # a society that nobody holds ends by itself
        listener = Listener(
            lambda *frame: (show() or (lambda *_: None))(*frame),
            log.warning,
            lambda: _FRAME_INTERVAL,
        )
        self._runner = runner = Runner(session, _scheduler, listener)
        weakref.finalize(self, runner.stop)
        self._in_runner(lambda _: setattr(runner, "watched", True))
        self.param.watch(self._steer, list(_SETTINGS))
        if pn.state.curdoc and pn.state.curdoc.session_context:
            pn.state.on_session_destroyed(lambda _: self.close())

    # What a user can do

    def __setattr__(self, name: str, value: Any) -> None:
        """The parameter table checks a value before anybody hears of it."""
        if name == "time" and "_runner" in vars(self):
            raise ValueError("time cannot be set; restart() goes back to 0")
        if name in _SETTINGS and "_runner" in vars(self):
            value = _SETTINGS[name].check(name, value)
            self._require_open()
        super().__setattr__(name, value)

    def spike(
        self,
        item: int,
        strength: float = Spike.strength,
        duration: float = Spike.duration,
        distortion: float = Spike.distortion,
    ) -> None:
        """As `Simulation.spike`: a reminder of one item, counted from 0."""
        number = item_field(self._session.run.parameters.n_patterns, 0).check("item", item)
        spike = Spike(number, strength, duration, distortion)
        self._in_runner(lambda session: session.run.intervene({}, spike))

    def restart(self) -> None:
        """From t = 0 with the present sliders. The news and the ties are as they were then."""
        self._in_runner(Session.restart)

    def scenario(self) -> Scenario:
        """All that has happened so far."""
        return self._read(lambda session: session.run.scenario())

    @property
    def trace(self) -> Trace:
        """The whole run so far. It is played again for this, so that a long one takes no memory."""
        scenario = self.scenario()
        return scenario.run(max(1, -(-scenario.duration // _MOST_SAMPLES)))

    def close(self) -> None:
        """Ends its thread. `time`, `trace` and `scenario()` stay as they are."""
        for controls in self._controls:  # first, so that they expect to be refused
            controls.stop()
        self._closed = True
        self._runner.stop()
        for view in self._views:
            view.stop()
        if threading.current_thread() is not self._thread:
            self._runner.join()
        self._publish({"time": self._session.run.time})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __panel__(self) -> pn.viewable.Viewable:
        self._views.append(view := View(lambda: self._frame))
        self._controls.append(controls := Controls(self, self._session.run.parameters.n_patterns))
        if self._closed:
            controls.stop()
        else:
            self._in_runner(lambda _: None)
            with suppress(RuntimeError):  # a script that only saves it has no event loop
                pn.state.onload(view.start)
        if pn.state.curdoc and pn.state.curdoc.session_context:
            pn.state.on_session_destroyed(lambda _: self._views.remove(view))
            pn.state.on_session_destroyed(lambda _: self._controls.remove(controls))
        return pn.Row(controls.pane, view.pane, sizing_mode="stretch_width", min_width=640)

    # Between the threads

    def _require_open(self) -> None:
        if self._closed:
            raise ValueError(_CLOSED)

    def _steer(self, *events: param.parameterized.Event) -> None:
        """All values of one `param.update` take effect at the same moment."""
        self._in_runner(lambda _: self._apply({event.name: event.new for event in events}))
        if not self.playing:
            self._publish({"time": self._read(lambda session: session.run.time)})

    def _in_runner(self, task: Callable[[Session], Result]) -> Result:
        """Waits for the result. A frame follows."""
        self._require_open()
        if threading.current_thread() is self._thread:  # a watcher of ours
            return task(self._session)
        if not (answer := self._ask(task)).done():
            raise ValueError(_CLOSED)
        self._runner.submit(lambda _: None)
        return answer.result()

    def _read(self, question: Callable[[Session], Result]) -> Result:
        """Also of a closed society, whose session no thread changes any more."""
        if (
            threading.current_thread() is not self._thread
            and (answer := self._ask(question)).done()
        ):
            return answer.result()
        return question(self._session)

    def _ask(self, task: Callable[[Session], Result]) -> Future[Result]:
        """Done, unless the society has closed, as a watcher may have it do at any moment."""
        answer = self._runner.ask(task)
        either: list[Future[Any]] = [answer, self._runner.ended]
        wait(either, return_when=FIRST_COMPLETED)
        return answer

    def _apply(self, changes: dict[str, Any]) -> None:
        for name, value in changes.items():
            if self._published.get(name, value) == value:  # the run has told us of it
                continue
            self._published[name] = value  # if the run refuses it, the next frame puts it back
            if name == "playing":
                self._session.playing = value
            else:
                self._session.change(name, value)

    def _publish(self, changes: dict[str, Any]) -> None:
        for name, value in changes.items():
            super().__setattr__(name, value)

    def _show(self, session: Session, progress: Progress) -> None:
        """In the runner's thread."""
        self._thread = threading.current_thread()
        self._runner.acknowledge(progress.frame)
        if self._views:
            self._frame = self._draw(session, progress.frame)
        before, self._published = self._published, _values(session)
        try:
            self._publish({k: v for k, v in self._published.items() if v != before[k]})
        except Exception:
            log.exception("a watcher of a LiveSociety failed")

    def _draw(self, session: Session, number: int) -> Frame:
        sources = [
            "simulation",
            *["paper"] * self.show_theory,
            *["mean_field"] * self.show_mean_field,
        ]
        pictures = dict(self._frame.pictures) if self._frame else {}
        if not (pictures and session.playing and number % _WHOLE_RUN_EVERY):
            pictures = layers.whole_run(session, sources)
        pictures["agreement"] = layers.agreement(session, sources)
        simulation = session.run.simulation
        off = (
            self.show_theory and simulation.theory_off,
            self.show_mean_field and simulation.mean_field_off,
        )
        status = " ".join(filter(None, [f"t = {session.run.time:,.0f}.", sentence(session), *off]))
        return Frame(number, status, session.run.names, pictures)
