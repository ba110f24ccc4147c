import random

import pytest

from collective_memory.core.model.parameters import FIELDS, SLIDERS
from collective_memory.core.scenarios.files import format_scenario, parse_scenario
from collective_memory.core.scenarios.lessons import lessons
from collective_memory.core.scenarios.presets import presets

# Through the widgets' own events, without the waits of a simulated pointer.
WORK = """([selector, value]) => {
    const widget = document.querySelector(selector)
    if (!widget) return
    if (value === null) return widget.click()
    widget.value = widget.type === "range" ? +widget.min + value * (widget.max - widget.min) : value
    for (const type of ["input", "change"]) widget.dispatchEvent(new Event(type, {bubbles: true}))
}"""
BUTTONS = [
    *(f"[data-command={name}]" for name in ("step", "restart", "new_society", "defaults")),
    *(f"[data-command={name}]" for name in ("test_recall", "pin", "clear_ghosts", "cancel_replay")),
    *(f"#{name}-tab" for name in ("live", "live", "experiments", "model")),
    *("#play", "#frozen", "#news_on", "#show-paper", "#show-mean-field", "#dark", "#projector"),
    *("#lesson-buttons button", "#lesson-buttons button", "#lesson-close", "#hint-button"),
    "#beside .enlarge",
]
TYPED = {
    "n_agents": [2, 17, 100, 1500, 0],
    "n_patterns": [1, 2, 3, 9, 99],
    "seed": [0, 7, "x"],
    "j0": [0, 50, "nan", ""],
    "gamma": [1, "1e-6", "0,5"],
    "frequencies": ["3 1", "0 0 0", ""],
    "strengths": ["1 0", "11"],
    "order": ["random", "cyclic"],
    "pattern_kind": ["pictures", "random"],
}
DRAGGED = [*SLIDERS, "speed", "noise_variance", "spike_strength", "spike_distortion"]


@pytest.mark.slow
def test_500_random_actions_leave_widgets_and_engine_in_agreement(visit):
    app, dice = visit(), random.Random(1)

    def work(selector, value=None):
        app.page.evaluate(WORK, [selector, value])

    def rewind():
        work("#rewind-open")
        work("#rewind-slider", dice.random())
        work("#rewind-form button")

    def type_value():
        name = dice.choice(list(TYPED))
        work(f"#{name}", dice.choice(TYPED[name]))

    files = [format_scenario(scenario).encode() for scenario in presets().values()] + [b"?"]
    actions = {
        lambda: work(dice.choice(BUTTONS)): 8,
        lambda: work(f"#{dice.choice(DRAGGED)}-slider", dice.choice([0, 1, dice.random()])): 5,
        lambda: work(f"#spike-buttons :nth-child({dice.randint(1, 3)})"): 2,
        type_value: 3,
        lambda: work("#scenario", dice.choice(list(presets()))): 1,
        lambda: work(f"[data-lesson={dice.choice(list(lessons()))}]"): 1,
        lambda: app.upload(dice.choice(files)): 1,
        rewind: 1,
    }
    for action in dice.choices(list(actions), list(actions.values()), k=500):
        action()
        assert app.read("f.error") is None

    for way_out in "#lesson-close", "#live-tab":
        work(way_out)
    app.pause()
    engine = parse_scenario(app.download("Save as a file").read_bytes())
    settings = engine.parameters.as_dict()
    for event in engine.events:
        settings |= event.set if event.at <= engine.duration else {}
    for name, field in FIELDS.items():
        widget = app.page.locator(f"#{name}")
        shown = widget.is_checked() if name in ("frozen", "news_on") else widget.input_value()
        assert field.parse(name, shown) == settings[name], name
    app.click("Play")
    app.wait(f"f.time > {engine.duration}")
