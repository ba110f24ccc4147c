"""The page's HTML, rendered once per process from the parameter table, scenarios and lessons."""

import math
import tomllib
from functools import cache
from pathlib import Path
from urllib.parse import quote

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup

from ...assets import FOLDER, ITEM_COLOURS
from ...core.experiments.recall import RECALLED
from ...core.live.cues import PARTS
from ...core.live.exports import MAX_EXPORTED_AGENTS
from ...core.live.session import SPEED
from ...core.model.parameters import FIELDS, SEED, SLIDERS, SPIKE_FIELDS
from ...core.model.pictures import PICTURES
from ...core.scenarios.lessons import Step, lessons
from ...core.scenarios.presets import presets
from ...core.scenarios.story import story
from ..hosting.files import BOKEH, bundle
from ..hosting.lobby import lobby
from ..lab import MENU
from .plots import embeddable_plots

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
        settings=SETTINGS,
        favicon=f"data:image/svg+xml,{quote(_asset('logo.svg'))}",
        math=lambda latex: Markup(convert(latex, display="block")),
    )
    return environment


def _step_data(step: Step) -> dict[str, object]:
    shown = {k: v for k, v in vars(step).items() if k not in ("scene", "claims", "speed")}
    return shown | {"end": step.scene.duration}


def _script_data() -> dict[str, object]:
    return {
        "plots": embeddable_plots(),
        "version": bundle().version,
        "colours": ITEM_COLOURS,
        "recalled": RECALLED,
        "max_upload_kb": lobby().limits.max_upload_kb,
        "drawing_side": min(64, math.isqrt(lobby().limits.max_agents)),
        "max_drawings": min(len(PICTURES), lobby().limits.max_items),
        "max_speed": min(lobby().limits.max_speed, SPEED.bounds[1]),
        "story": [{"text": beat.text, "until": beat.until} for beat in story().beats],
        "lessons": {
            name: {"title": lesson.title, "steps": [_step_data(step) for step in lesson.steps]}
            for name, lesson in lessons().items()
        },
    }


@cache
def page_html() -> str:
    ours = _environment().get_template("page.html")
    scripts = [name for name in bundle().compressed if name.endswith(".js")]
    return ours.render(
        sliders=SLIDERS,
        presets=presets(),
        lessons=lessons(),
        experiments=MENU,
        parts=PARTS,
        limits=lobby().limits,
        statements=tomllib.loads(_asset("statements.toml"))["statements"],
        exported_agents=MAX_EXPORTED_AGENTS,
        script_data=_script_data(),
        files=f"app/files/{bundle().version}",
        bokeh=BOKEH,
        modules=[name for name in scripts if name != BOKEH and not name.startswith("seat/")],
    )


@cache
def seat_page() -> str:
    template = _environment().get_template("seat.html")
    script_data = {"colours": ITEM_COLOURS, "version": bundle().version}
    return template.render(files=f"app/files/{bundle().version}", script_data=script_data)


@cache
def waiting_page() -> str:
    return _environment().get_template("waiting.html").render()
