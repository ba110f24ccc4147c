"""The page's HTML, rendered once per process from the parameter table, scenarios and lessons."""

import math
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import get_args
from urllib.parse import quote

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup

from ...assets import FOLDER, ITEM_COLOURS
from ...core.experiments.recall import RECALLED
from ...core.live.cues import PARTS
from ...core.live.exports import MAX_EXPORTED_AGENTS
from ...core.live.runner import FRAMES_PER_RECEIPT
from ...core.model.items import MAX_NAME
from ...core.model.parameters import FIELDS, SEED, SLIDERS, SPEED, SPIKE_FIELDS
from ...core.model.pictures import PICTURES
from ...core.scenarios.class_society import FEWEST_TO_HIDE
from ...core.scenarios.lessons import Step, lessons, skipped_lessons
from ...core.scenarios.presets import opens_on_story, presets
from ...core.scenarios.story import story
from ...core.tables.shapes import Shape
from ..dashboard.experiments import MENU
from ..dashboard.lobby import lobby
from ..protocol import seat
from ..protocol.messages import Command, limits_for_page
from ..protocol.packet import CURVE_SCALE, GAP, NOBODY
from ..rooms.activity import MAX_STATEMENTS, PASS
from ..rooms.keys import LOOKALIKES
from ..views.plots import embeddable_plots
from ..views.questions import THEORY_FAILS
from .dashboard_socket import dashboard_commands
from .static_files import BOKEH, bundle

SETTINGS = FIELDS | {"seed": SEED, "speed": SPEED}
SETTINGS |= {f"spike_{name}": kind for name, kind in SPIKE_FIELDS.items()}


def _asset(name: str) -> Markup:
    return Markup((FOLDER / name).read_text("utf-8"))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[1] / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Bokeh defines a model before it refers to it, so keys must keep their order.
    environment.policies["json.dumps_kwargs"] = {"sort_keys": False}
    environment.globals.update(
        asset=_asset,
        files=f"app/files/{bundle().version}",
        settings=SETTINGS,
        favicon=f"data:image/svg+xml,{quote(_asset('logo.svg'))}",
        math=lambda latex: Markup(convert(latex, display="block")),
    )
    return environment


def _step_data(step: Step) -> dict[str, object]:
    shown = {k: v for k, v in vars(step).items() if k not in ("scene", "claims", "speed")}
    return shown | {"end": step.scene.duration}


def _protocol_data(commands: Mapping[str, Command]) -> dict[str, object]:
    """What the dashboard and a seat both need. static/views/data.js has the types."""
    packet = {"curve_scale": CURVE_SCALE, "gap": GAP, "nobody": NOBODY}
    return {
        "version": bundle().version,
        "colours": ITEM_COLOURS,
        "lookalikes": LOOKALIKES,
        "pass": PASS,
        **limits_for_page(commands),
        **packet,
    }


def _visitor_data() -> dict[str, object]:
    """What the dashboard and the story both need."""
    limits = lobby().limits
    return _protocol_data(dashboard_commands()) | {
        "limits": {
            "drawing_side": min(64, math.isqrt(limits.max_agents) // 2 * 2),
            "max_drawings": min(len(PICTURES), limits.max_items),
            "max_speed": min(limits.max_speed, SPEED.bounds[1]),
            "max_statements": MAX_STATEMENTS,
            "max_items": limits.max_items,
            "max_name": MAX_NAME,
            "fewest_to_hide": FEWEST_TO_HIDE,
            "frames_per_receipt": FRAMES_PER_RECEIPT,
        },
    }


def _script_data() -> dict[str, object]:
    return _visitor_data() | {
        "plots": embeddable_plots(),
        "recalled": RECALLED,
        "theory_fails": THEORY_FAILS,
        "lessons": {
            name: {"title": lesson.title, "steps": [_step_data(step) for step in lesson.steps]}
            for name, lesson in lessons().items()
        },
    }


@cache
def page_html() -> str:
    ours = _environment().get_template("page.html")
    return ours.render(
        sliders=SLIDERS,
        presets=presets(),
        lessons=lessons(),
        skipped_lessons=skipped_lessons(),
        experiments=MENU,
        parts=PARTS,
        shapes=get_args(Shape),
        limits=lobby().limits,
        statements=tomllib.loads(_asset("statements.toml"))["statements"],
        exported_agents=MAX_EXPORTED_AGENTS,
        script_data=_script_data(),
        opens_on_story=opens_on_story(),
        bokeh=BOKEH,
    )


@cache
def seat_page() -> str:
    template = _environment().get_template("seat.html")
    script_data = _protocol_data(seat.COMMANDS)
    return template.render(script_data=script_data, fewest=FEWEST_TO_HIDE)


@cache
def story_page() -> str:
    steps = [step.shown | {"until": step.until} for step in story()]
    template = _environment().get_template("story.html")
    return template.render(script_data=_visitor_data() | {"story": steps})


@cache
def handout_page(name: str, for_teacher: bool) -> str:
    template = _environment().get_template("handout.html")
    return template.render(lesson=lessons()[name], name=name, for_teacher=for_teacher)


@cache
def waiting_page() -> str:
    return _environment().get_template("waiting.html").render()
