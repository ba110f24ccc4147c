"""What each command from the page does. Nothing that arrives here is trusted."""

import base64
import inspect
import math
import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..core.live import cues
from ..core.live.exports import couplings_csv, history_csv, society_csv
from ..core.live.runner import Runner
from ..core.live.session import SPEED, Session
from ..core.model.fields import Number, Switch, unknown
from ..core.model.news import item_field
from ..core.scenarios.files import format_scenario, parse_scenario
from ..core.scenarios.idle import idle_settings
from ..core.scenarios.lessons import lessons
from ..core.scenarios.links import MAX_LINK_LENGTH, from_query, to_query
from ..core.scenarios.own_items import items_from_table, signs_from
from ..core.scenarios.own_runs import scenario_for
from ..core.scenarios.presets import presets
from ..core.scenarios.scenario import Scenario
from ..core.scenarios.story import story
from ..core.scenarios.tables import events_from_tables
from .hosting.lobby import Lobby
from .lab import Lab, Reply
from .own_news import Upload
from .views.qr import qr_picture

Entry = TypeVar("Entry")

# Fast enough that each one makes its point within half a minute.
_PRESET_SPEEDS = {
    "persistent": 10,
    "periodic": 300,
    "take-off": 400,
    "uneven-news": 150,
    "house-votes": 130,
    "topics": 50,
}
_SPEED_AFTER_STORY = 25
_SLOW_COMMANDS = {"arrive", "open", "export", "share", "experiment", "table", "use_table"}
_PLAYING = Switch(True, "Play")


def _pick(kind: str, name: object, table: Mapping[str, Entry]) -> Entry:
    if not isinstance(name, str) or name not in table:
        raise unknown(kind, name, table)
    return table[name]


class Controller:
    """An `on_…` method is a command. It runs in the runner's thread, with the session."""

    def __init__(self, runner: Runner, lobby: Lobby, reply: Reply) -> None:
        self._runner, self._reply = runner, reply
        self._lab = Lab(lobby.limits, lobby.turnstile, reply)
        self._upload: Upload | None = None

    def handle(self, kind: str, serial: int, content: dict[str, Any]) -> None:
        command: Callable[..., None] = getattr(self, f"on_{kind}")
        inspect.signature(command).bind(None, **content)
        submit = self._runner.submit_slow if kind in _SLOW_COMMANDS else self._runner.submit
        submit(lambda session: command(session, **content), serial)

    @property
    def busy(self) -> bool:
        return self._lab.busy

    def close(self) -> None:
        self._lab.close()

    def forget_experiments(self) -> None:
        self._lab.forget()

    # Beginning

    def on_arrive(
        self,
        session: Session,
        query: object,
        playing: object,
        events: object = None,
        speed: object = None,
    ) -> None:
        """A page opens: on a link, on nothing, or with a speed on the run that its browser kept."""
        session.playing = playing = _PLAYING.check("playing", playing)
        if speed is not None:
            session.change("speed", speed)
        if not str(query).strip("?"):
            return
        scenario, problems = from_query(str(query), session.limits.check_society)
        if events:
            kept = events_from_tables(events, scenario.parameters.n_patterns)
            scenario = replace(scenario, events=kept)
        session.begin(replace(scenario, duration=0))
        if problems:
            self._reply("notice", text=f"Part of the link was left out: {'; '.join(problems[:5])}")
        elif speed is None:
            self._point_out_idle(scenario)
        if scenario.duration:
            try:
                session.open(scenario, play=playing and speed is not None)
            except ValueError as error:
                text = f"This run starts from t = 0, because {error}"
                self._reply("offer", text=text, name="run.toml", content=format_scenario(scenario))

    def _point_out_idle(self, scenario: Scenario) -> None:
        if sentences := idle_settings(scenario):
            self._reply("notice", text=" ".join(sentences[:2]))

    def on_preset(self, session: Session, name: str) -> None:
        session.switch_to(
            _pick("scenario", name, presets()), _PRESET_SPEEDS.get(name, SPEED.default)
        )

    def on_scene(self, session: Session, lesson: str, step: object, stage: object) -> None:
        """A lesson's step: waiting at its start, playing until its end, or taken to its end."""
        steps = _pick("lesson", lesson, lessons()).steps
        number = Number(1, "Step", bounds=(1, len(steps)), whole=True).check("step", step)
        chosen = steps[number - 1]
        session.switch_to(chosen.scene, chosen.speed)
        session.stop_at = chosen.scene.duration
        session.playing = stage == "watch"
        if stage == "end":
            session.open(chosen.scene, scripted=True)

    def on_story(self, session: Session, beat: object) -> None:
        scene, beats = story()
        number = Number(1, "Beat", bounds=(1, len(beats)), whole=True).check("beat", beat)
        people = min(scene.parameters.n_agents, math.isqrt(session.limits.max_agents) ** 2)
        scene = replace(scene, parameters=scene.parameters.replace(n_agents=people))
        _, since, until, speed = beats[number - 1]
        session.play_scene(scene, since, until)
        session.tidy_up()
        session.change("speed", speed)

    def on_leave_story(self, session: Session) -> None:
        """Its society plays on, and no longer stops at the end of a beat."""
        session.play_on()
        session.change("speed", _SPEED_AFTER_STORY)

    def on_tidy_up(self, session: Session) -> None:
        session.tidy_up()

    def on_restart(self, session: Session) -> None:
        failed = session.error is not None
        session.restart()
        session.playing |= failed

    def on_new_society(self, session: Session) -> None:
        session.restart(seed=secrets.randbelow(10**6))

    def on_defaults(self, session: Session) -> None:
        session.restore_defaults()

    # Own news

    def _begin_own(self, session: Session, scenario: Scenario) -> None:
        session.switch_to(scenario, SPEED.default)
        self._reply("own_news")

    def on_drawings(self, session: Session, items: object) -> None:
        drawings = items_from_table({"items": items})
        self._begin_own(session, scenario_for(drawings, "Your own pictures", pictures=True))

    def on_table(
        self,
        session: Session,
        name: object = None,
        data: object = None,
        groups: object = None,
        lenient: object = False,
    ) -> None:
        try:
            if data is not None or not self._upload:
                self._upload = Upload(name, data or "", session.limits)
            self._reply("table", **self._upload.preview(groups, lenient))
        except ValueError as error:
            raise ValueError(f"The table was not opened: {error}") from None

    def on_use_table(self, session: Session, chosen: object) -> None:
        if not self._upload:
            raise ValueError("open the table again")
        self._begin_own(session, self._upload.scenario(chosen))

    # Steering

    def on_set(self, session: Session, name: object, value: object) -> None:
        session.change(str(name), value)

    def on_play(self, session: Session, playing: object) -> None:
        session.playing = _PLAYING.check("playing", playing)

    def on_step(self, session: Session) -> None:
        session.step()

    def on_spike(self, session: Session, item: object) -> None:
        session.spike(item)

    def on_scribble(self, session: Session, strokes: object) -> None:
        session.cue(cues.scribble(session.run, signs_from(strokes)))

    def on_remind(self, session: Session, item: object, part: object) -> None:
        number = item_field(session.run.parameters.n_patterns, 1).check("item", item)
        session.cue(cues.part_of_item(session.run, number - 1, part))

    def on_hint(self, session: Session, changes: object = (), item: object = None) -> None:
        session.follow_hint(changes if isinstance(changes, dict) else {}, item)

    def on_test_recall(self, session: Session) -> None:
        session.test_recall()

    # Going back

    def on_rewind(self, session: Session, time: object) -> None:
        session.rewind(time)

    def on_cancel_replay(self, session: Session) -> None:
        session.cancel_replay()

    def on_pin(self, session: Session) -> None:
        session.pin()

    def on_clear_ghosts(self, session: Session) -> None:
        session.ghosts.clear()

    # Taking it home

    def on_share(self, session: Session, address: object, query: object = None) -> None:
        """`query` is a lesson's step, in place of the run."""
        link = f"{address}?{query or to_query(session.run.scenario())}"
        if len(link) > MAX_LINK_LENGTH:
            self._reply("share", link=None, time=session.run.time)
        else:
            self._reply("share", link=link, time=session.run.time, qr=qr_picture(link))

    def on_export(self, session: Session, what: str) -> None:
        run = session.run
        writers = {
            "run.toml": lambda: format_scenario(run.scenario()),
            "curves.csv": lambda: history_csv(run.history, run.past_events),
            "society.csv": lambda: society_csv(run),
            "couplings.csv": lambda: couplings_csv(run),
        }
        self._reply("download", name=what, content=_pick("export", what, writers)())

    def on_open(self, session: Session, data: object) -> None:
        try:
            content = base64.b64decode(str(data))
            session.open(scenario := parse_scenario(content, session.limits.max_upload_kb * 1024))
        except ValueError as error:
            raise ValueError(f"The file was not opened: {error}") from None
        self._point_out_idle(scenario)

    # Experiments

    def on_experiment(
        self, session: Session, name: object, size: object, x: object, y: object
    ) -> None:
        base = replace(session.run.start, parameters=session.run.parameters)
        try:
            self._lab.start(base, str(name), str(size), str(x), str(y))
        except ValueError as error:
            self._reply("findings", name=str(name), state="failed", progress=0, reason=str(error))

    def on_cancel_experiment(self, session: Session) -> None:
        self._lab.cancel()

    def on_run_cell(self, session: Session, x: object, y: object) -> None:
        scenario = self._lab.society_at(x, y)
        session.switch_to(scenario, min(max(10, round(scenario.duration / 20, -1)), 1000))
