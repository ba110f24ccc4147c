"""All that one visitor can do to a society. Only the runner's thread calls it."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..experiments.recall import RecallTest
from ..kernels.compiler import I8
from ..model.fields import Number
from ..model.halves import carried_over
from ..model.items import SET_BY_OWN_ITEMS
from ..model.news import Cue, Spike, item_field
from ..model.parameters import FIELDS, SEED, SPEED, SPIKE_FIELDS, TIME, Parameters, to_steps
from ..model.scenario import Scenario, has_own_people
from ..scenarios.presets import DEFAULT_PRESET, opening_scenario, presets
from .history import History
from .limits import Limits, on_page
from .pushes import Debate, next_push
from .run import Run

MAX_GHOSTS = 3

_SLOW_ENOUGH_FOR_EVERY_STEP = 30
_SLOW_ENOUGH_FOR_A_CUE = 8
_SWITCHES = ("frozen", "news_on")


@dataclass
class Replay:
    """A run that is being brought up to time, and takes over only when it gets there."""

    run: Run
    until: float
    play: bool
    is_rewind: bool = False
    stop_at: float = TIME.bounds[1]

    def __post_init__(self) -> None:
        self._origin = self.run.time

    @property
    def progress(self) -> float:
        return (self.run.time - self._origin) / (self.until - self._origin)


class Session:
    def __init__(self, limits: Limits, playing: bool = True) -> None:
        self.limits = limits
        self.playing = playing
        self.speed: float = min(SPEED.default, limits.max_speed)
        self._speed_before_cue: float | None = None
        self.reset_spikes()
        self.ghosts: deque[History] = deque(maxlen=MAX_GHOSTS)
        self.generation = 0  # counts the runs
        self.started = False  # whether a page has said what to open on
        self._take_over(Run(opening_scenario(), opening_scenario().events))

    def _take_over(self, run: Run) -> None:
        self.run = run
        self.generation += 1
        self.replay: Replay | None = None
        self.recall_test: RecallTest | None = None
        self.debate: Debate | None = None
        self.stop_at: float = TIME.bounds[1]
        self.error: str | None = None

    # Beginning a run

    def begin(self, scenario: Scenario) -> None:
        """Start a scenario from t = 0."""
        self.limits.check_scenario(scenario)
        self._take_over(Run(scenario, scenario.events))

    def switch_to(self, scenario: Scenario, speed: float) -> None:
        """Play a scenario from t = 0, with nothing left of the one before."""
        self.begin(scenario)
        self.tidy_up()
        self.change("speed", speed)
        self.playing = True

    def open(self, scenario: Scenario, play: bool = False, scripted: bool = False) -> None:
        """Replay a scenario to its duration. Until then, the present run is left as it is."""
        self.limits.check_scenario(scenario)
        self.limits.check_replay(scenario)
        script = tuple(e for e in scenario.events if scripted or e.at > scenario.duration)
        self._start_replay(Replay(Run(scenario, script), scenario.duration, play))

    def play_scene(self, scene: Scenario, since: float, until: float, play: bool) -> None:
        """Stand at `since` in a scene, or `play` from there and stop at `until`."""
        self.limits.check_society(scene.parameters)
        run = self.run
        standing = run.start == replace(scene, events=(), duration=0) and run.time == since
        if standing and run.untouched and run.script == scene.events and not self.replay:
            self.playing, self.stop_at = play, until
        else:
            self._start_replay(Replay(Run(scene, scene.events), since, play, stop_at=until))

    def rewind(self, time: object) -> None:
        until = Number(0, "Rewind to", bounds=(0, self.run.time)).parse("time", time)
        run = self.run.branch(until)
        self.limits.check_replay(replace(run.scenario(), duration=until), since=run.time)
        self._start_replay(Replay(run, until, play=False, is_rewind=True))

    def _start_replay(self, replay: Replay) -> None:
        self.replay = replay
        self._continue_replay(replay, 0)

    def cancel_replay(self) -> None:
        self.replay = None

    def restart(self, seed: int | None = None, **society: object) -> None:
        """From t = 0 with the present settings. Switches, and what the script sets, start over."""
        start, script = self.run.start, self.run.script
        for name in society.keys() & SET_BY_OWN_ITEMS if start.items else ():
            raise ValueError(f"your own news sets {name}; choose a scenario to leave it")
        if "n_agents" in society and has_own_people(start):
            raise ValueError("this run brings its own people; choose a scenario to leave it")
        reset = {*_SWITCHES, *(name for event in script for name in event.set)}
        values: dict[str, Any] = self.run.parameters.as_dict() | society
        values |= {name: getattr(start.parameters, name) for name in reset}
        if values["n_patterns"] != start.parameters.n_patterns:
            script = ()
            values |= {k: values[k][: values["n_patterns"]] for k in ("frequencies", "strengths")}
        if "n_topics" in society:
            values["news_topics"] = min(values["news_topics"], values["n_topics"])
        seed = start.seed if seed is None else seed
        parameters = Parameters(**values)
        script = tuple(
            event
            for event in carried_over(script, start, parameters, seed)
            if not event.cue or len(event.cue.signs) == parameters.n_agents
        )
        self.begin(replace(start, parameters=parameters, seed=seed, events=script))
        self._end_slow_motion()

    def restore_defaults(self) -> None:
        """Every setting as on a fresh page; the society goes on, if its size allows."""
        defaults, now = Parameters().as_dict(), self.run.parameters.as_dict()
        changes = {name: value for name, value in defaults.items() if value != now[name]}
        if has_own_people(self.run.start) or not all(FIELDS[name].live for name in changes):
            self.begin(replace(presets()[DEFAULT_PRESET], seed=self.run.start.seed))
        elif changes:
            self._intervene(changes)
        self.reset_spikes()
        self.change("speed", SPEED.default)

    def tidy_up(self) -> None:
        """Between scenarios and lessons, so that nothing of one shows in the next."""
        self.ghosts.clear()
        self.reset_spikes()

    def reset_spikes(self) -> None:
        self.spike_settings = {name: kind.default for name, kind in SPIKE_FIELDS.items()}

    # Steering it

    def change(self, name: str, value: object) -> None:
        """Set anything that has a widget, from a number or from typed text."""
        if name == "speed":
            self.speed = min(SPEED.parse(name, value), self.limits.max_speed)
            self._speed_before_cue = None
        elif name == "seed":
            self.restart(seed=SEED.parse(name, value))
        elif (option := name.removeprefix("spike_")) in SPIKE_FIELDS:
            self.spike_settings[option] = SPIKE_FIELDS[option].parse(option, value)
        elif (parsed := on_page(name).parse(name, value)) != getattr(self.run.parameters, name):
            if FIELDS[name].live:
                self._intervene({name: parsed})
            else:
                self.restart(**{name: parsed})

    def spike(self, item: object) -> None:
        """`item` counts from 1, as on screen."""
        number = item_field(self.run.parameters.n_patterns, 1).check("item", item)
        self._intervene({}, Spike(number - 1, **self.spike_settings))

    def follow_hint(self, changes: Mapping[str, object], item: object) -> None:
        """With a plain spike, whatever has been set under More."""
        number = item and item_field(self.run.parameters.n_patterns, 1).check("item", item)
        checked = {name: on_page(name).check(name, value) for name, value in changes.items()}
        if not all(FIELDS[name].live for name in checked):
            self.restart(**checked)
            self.playing = True
            return
        self._intervene(checked, Spike(number - 1) if number else None)
        self.playing = True

    def cue(self, cue: Cue) -> None:
        """In silence, on frozen ties, and slowly enough to watch what the ties make of it."""
        run = self.run
        self.limits.check_own_signs(run.scenario(), more=len(cue.signs))
        wanted = {"news_on": False, "frozen": True}
        self._intervene(
            {k: v for k, v in wanted.items() if getattr(run.parameters, k) != v}, cue=cue
        )
        self._speed_before_cue = self._speed_before_cue or self.speed
        self.speed = min(self.speed, _SLOW_ENOUGH_FOR_A_CUE)
        self.playing, self.stop_at = True, TIME.bounds[1]

    def push(self, signs: I8) -> None:
        """What a class's students push their own people to; 0 for those who keep quiet."""
        run, debate = self.run, self.debate
        if not (cue := next_push(run, signs)):
            return
        self.limits.check_own_signs(run.scenario(), more=len(signs))
        self._intervene({}, cue=cue)
        if signs.any():
            opinions = run.simulation.opinions
            goes_on = debate and not debate.is_won(opinions)
            self.debate = debate if debate and goes_on else Debate.from_now(opinions)
            self.debate.note(signs)

    def _intervene(
        self, changes: dict[str, Any], spike: Spike | None = None, cue: Cue | None = None
    ) -> None:
        self.run.intervene(changes, spike, cue)
        self.debate = None
        if changes.get("news_on"):
            self._end_slow_motion()
        if self.testing_recall:  # what it would measure now is no longer the test
            self.run.plan([])
            self.recall_test = None

    def _end_slow_motion(self) -> None:
        self.speed, self._speed_before_cue = self._speed_before_cue or self.speed, None

    def test_recall(self) -> None:
        self._end_slow_motion()
        test = RecallTest(self.run.parameters, self.run.time)
        self.run.plan(test.events)
        self.recall_test, self.playing = test, True

    @property
    def testing_recall(self) -> bool:
        return self.recall_test is not None and self.run.time < self.recall_test.end

    def step(self) -> None:
        """Pause, and move on by one time unit."""
        self.playing = False
        self.advance(to_steps(1))

    def pin(self) -> None:
        self.ghosts.append(self.run.history.until(self.run.time))

    # Passing time

    def advance(self, steps: int) -> None:
        """Move the replay if there is one, and else the run."""
        if self.replay:
            self._continue_replay(self.replay, steps)
        elif not self.error:
            steps = min(steps, to_steps(self.stop_at - self.run.time))
            trace = self.run.advance(steps, detailed=self.speed <= _SLOW_ENOUGH_FOR_EVERY_STEP)
            if self.recall_test and len(trace.t) and trace.t[0] <= self.recall_test.end:
                self.recall_test.observe(trace)
            if to_steps(self.stop_at - self.run.time) <= 0:
                self.playing, self.stop_at = False, TIME.bounds[1]

    def _continue_replay(self, replay: Replay, steps: int) -> None:
        left = to_steps(replay.until) - to_steps(replay.run.time)
        replay.run.advance(min(steps, left))
        if steps >= left:
            if replay.is_rewind:
                self.pin()
            self._take_over(replay.run)
            self.playing, self.stop_at = replay.play, replay.stop_at

    @property
    def pace(self) -> float:
        """The time units per second that are wanted."""
        if self.replay:
            return math.inf
        return self.speed if self.playing and not self.error else 0.0
