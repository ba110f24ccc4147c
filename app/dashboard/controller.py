"""What each command from the page does. Their fields have the stated types, but any value."""

import secrets
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ...core.live import cues
from ...core.live.exports import couplings_csv, history_csv, society_csv
from ...core.live.session import Session
from ...core.model.fields import Number, unknown
from ...core.model.news import item_field
from ...core.model.scenario import Scenario
from ...core.scenarios.class_society import is_class
from ...core.scenarios.drawings import scenario_for_drawings
from ...core.scenarios.files import format_scenario, parse_scenario
from ...core.scenarios.ineffective import ineffective_settings
from ...core.scenarios.lessons import lessons
from ...core.scenarios.links import MAX_LINK_LENGTH, from_query, load_json, to_query
from ...core.scenarios.own_items import items_from_table, signs_from
from ...core.scenarios.presets import presets
from ...core.scenarios.schema import events_from_tables
from ...core.scenarios.story import story
from ..protocol.messages import Reply
from ..views.qr import qr_picture
from ..views.questions import QUESTIONS
from .experiments import Experiments
from .table_upload import TableUpload

Entry = TypeVar("Entry")

_SECONDS_PER_TABLE = 12
_DOWNLOAD_PIECE = 2**18  # the event loop compresses each in one go


def _pick(kind: str, name: str, table: Mapping[str, Entry]) -> Entry:
    if name not in table:
        raise unknown(kind, name, table)
    return table[name]


class Controller:
    """An `on_…` method is a command. It runs in the runner's thread, with the session."""

    def __init__(self, experiments: Experiments, reply: Reply) -> None:
        self._experiments, self._reply = experiments, reply
        self._upload: TableUpload | None = None

    # Beginning

    def on_start(self, session: Session, playing: bool, speed: float | None, data: bytes) -> None:
        """A page opens: on a link, on nothing, or with a speed on the run that it saved."""
        if session.started:  # the server still had the run
            return
        session.started, session.playing = True, playing
        if speed is not None:
            session.change("speed", speed)
        start = load_json(data)
        if not isinstance(start, dict) or not (query := str(start.get("query", "")).strip("?")):
            return
        scenario, problems = from_query(query, session.limits.check_society)
        if start.get("events"):
            events = events_from_tables(start["events"], scenario.parameters.n_patterns)
            scenario = replace(scenario, events=events)
        session.begin(replace(scenario, duration=0))
        if problems:
            self._reply("notice", text=f"Part of the link was left out: {'; '.join(problems[:5])}")
        elif speed is None:
            self._point_out_ineffective(scenario)
        if scenario.duration:
            try:
                session.open(scenario, play=playing and speed is not None)
            except ValueError as error:
                text = f"This run starts from t = 0, because {error}"
                self._reply("offer", text=text, name="run.toml", content=format_scenario(scenario))

    def _point_out_ineffective(self, scenario: Scenario) -> None:
        if sentences := ineffective_settings(scenario):
            self._reply("notice", text=" ".join(sentences[:2]))

    def on_preset(self, session: Session, name: str) -> None:
        session.switch_to(_pick("scenario", name, presets()), QUESTIONS[name].speed)

    def on_scene(self, session: Session, lesson: str, step: int, phase: str) -> None:
        """A lesson's step: waiting at its start, playing until its end, or taken to its end."""
        steps = _pick("lesson", lesson, lessons()).steps
        number = Number(1, "Step", bounds=(1, len(steps)), whole=True).check("step", step)
        chosen = steps[number - 1]
        session.switch_to(chosen.scene, chosen.speed)
        session.stop_at = chosen.scene.duration
        session.playing = phase == "watch"
        if phase == "end":
            session.open(chosen.scene, scripted=True)

    def on_story(self, session: Session, step: int, act: bool, signs: str | None) -> None:
        """A step of the story, waiting or playing. `signs` is the reader's own reminder."""
        number = Number(1, "Step", bounds=(1, len(story())), whole=True).check("step", step)
        chosen = story()[number - 1]
        scene = chosen.fitted(session.limits.max_agents, signs_from(signs) if signs else None)
        session.play_scene(scene, chosen.since, chosen.until, act)
        session.change("speed", chosen.speed)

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

    def _begin_own(self, session: Session, scenario: Scenario, speed: float) -> None:
        session.switch_to(scenario, speed)
        self._reply("own_news")

    def on_drawings(self, session: Session, items: list[dict[str, str]]) -> None:
        drawings = items_from_table({"items": items})
        self._begin_own(session, *scenario_for_drawings(drawings))

    def on_table(self, session: Session, name: str, data: bytes) -> None:
        try:
            self._upload = TableUpload(name, data, session.limits)
            self._reply("table", **self._upload.preview({}))
        except ValueError as error:
            raise ValueError(f"The table was not opened: {error}") from None

    def _table(self) -> TableUpload:
        if not self._upload:
            raise ValueError("open the table again")
        return self._upload

    def on_reread_table(self, session: Session, choices: dict[str, Any]) -> None:
        self._reply("table", **self._table().preview(choices))

    def on_use_table(self, session: Session, chosen: list[bool]) -> None:
        scenario = self._table().scenario(chosen)
        self._begin_own(session, scenario, round(scenario.duration / _SECONDS_PER_TABLE))
        self._upload = None

    # Steering

    def on_set(self, session: Session, name: str, value: object) -> None:
        session.change(name, value)

    def on_play(self, session: Session, playing: bool) -> None:
        session.playing = playing

    def on_step(self, session: Session) -> None:
        session.step()

    def on_spike(self, session: Session, item: int) -> None:
        session.spike(item)

    def on_scribble(self, session: Session, strokes: str) -> None:
        session.cue(cues.scribble(session.run, signs_from(strokes)))

    def on_remind(self, session: Session, item: int, part: str) -> None:
        number = item_field(session.run.parameters.n_patterns, 1).check("item", item)
        session.cue(cues.part_of_item(session.run, number - 1, part))

    def on_hint(self, session: Session, changes: dict[str, Any] | None, item: int | None) -> None:
        session.follow_hint(changes or {}, item)

    def on_test_recall(self, session: Session) -> None:
        session.test_recall()

    # Going back

    def on_rewind(self, session: Session, time: float | str) -> None:
        session.rewind(time)

    def on_cancel_replay(self, session: Session) -> None:
        session.cancel_replay()

    def on_pin(self, session: Session) -> None:
        session.pin()

    def on_clear_ghosts(self, session: Session) -> None:
        session.ghosts.clear()

    # Taking it home

    def on_share(self, session: Session, address: str, query: str | None) -> None:
        """`query` is a lesson's step, in place of the run."""
        if not query and is_class(session.run.start):
            self._reply("share", time=session.run.time, link=None, private=True)
            return
        link = f"{address}?{query or to_query(session.run.scenario())}"
        fitting = {"link": link, "qr": qr_picture(link)} if len(link) <= MAX_LINK_LENGTH else None
        self._reply("share", time=session.run.time, link=fitting, private=False)

    def on_export(self, session: Session, what: str) -> None:
        run = session.run
        writers = {
            "run.toml": lambda: format_scenario(run.scenario()),
            "curves.csv": lambda: history_csv(run.history, run.past_events),
            "society.csv": lambda: society_csv(run),
            "couplings.csv": lambda: couplings_csv(run),
        }
        content = _pick("export", what, writers)()
        reasons = run.simulation.theory_off, run.simulation.mean_field_off
        if what == "curves.csv" and any(reasons):
            self._reply(
                "notice", text=" ".join(filter(None, ["Some columns are empty.", *reasons]))
            )
        for start in range(0, len(content), _DOWNLOAD_PIECE):
            end = start + _DOWNLOAD_PIECE
            self._reply("download", name=what, content=content[start:end], last=end >= len(content))

    def on_open(self, session: Session, data: bytes) -> None:
        try:
            session.open(scenario := parse_scenario(data))
        except ValueError as error:
            raise ValueError(f"The file was not opened: {error}") from None
        self._point_out_ineffective(scenario)

    # Experiments

    def on_experiment(self, session: Session, name: str, size: str, x: str, y: str) -> None:
        base = replace(session.run.start, parameters=session.run.parameters)
        try:
            self._experiments.start(base, name, size, x, y)
        except ValueError as error:
            self._experiments.report_failure(name, error)

    def on_cancel_experiment(self, session: Session) -> None:
        self._experiments.cancel()

    def on_run_cell(self, session: Session, x: float | str, y: float | str) -> None:
        scenario = self._experiments.society_at(x, y)
        session.switch_to(scenario, min(max(10, round(scenario.duration / 20, -1)), 1000))
