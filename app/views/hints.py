"""What to try next. Each hint is a button, chosen afresh for every frame, so it is never stale."""

from typing import NotRequired, TypedDict

import numpy as np

from ...core import theory
from ...core.live.run import Run
from ...core.live.session import Session

# Chance likeness between items upsets one that is only just past the threshold.
_FIRM = 1.45
_MOST_RIVALRY = 1.5


class Hint(TypedDict):
    text: str
    label: NotRequired[str]
    # What the button does; see `Controller.on_hint`.
    changes: NotRequired[dict[str, bool]]
    item: NotRequired[int]


def _firm_items(run: Run) -> list[int]:
    """Those that a spike brings back, strongest first."""
    memory = run.memory
    threshold = theory.critical_coupling(run.parameters.noise_variance)
    least = max(_FIRM * threshold, max(memory) / _MOST_RIVALRY)
    return sorted((k for k, m in enumerate(memory) if m > least), key=lambda k: -memory[k])


def hint(session: Session) -> Hint:
    run, parameters = session.run, session.run.parameters
    if session.testing_recall:
        return Hint(text="Moving a slider or giving a spike now calls the test off.")
    if run.player.done < len(run.player.events):
        return Hint(text="This scenario has more to come. Keep watching.")
    firm = _firm_items(run)
    enough = len(firm) >= min(2, parameters.n_patterns)
    if not enough and (parameters.frozen or not parameters.news_on):
        return Hint(
            text="The ties need more news before they can bring an item back.",
            label="Let them hear the news and learn",
            changes={"news_on": True, "frozen": False},
        )
    if not enough and run.untouched:
        return Hint(
            text=f"{parameters.n_agents:,} people hear the news, and those who agree come to "
            "trust each other. Will they remember it?"
        )
    if not enough:
        return Hint(text="More social pressure, or more time on air, makes a stronger memory.")
    if parameters.news_on or not parameters.frozen:
        return Hint(
            text="Will they remember without the news?"
            if parameters.news_on
            else "While ties go on learning, one item crowds the others out.",
            label="Stop the news and freeze the ties" if parameters.news_on else "Freeze the ties",
            changes={"news_on": False, "frozen": True},
        )
    spike, m = run.simulation.active_spike, run.latest.m[-1]
    held = spike.item if spike else int(np.argmax(m)) if m.max() > 0.8 else None
    if others := [item for item in firm if item != held]:
        following = min(others, key=lambda item: (item - (held or 0)) % len(m)) + 1
        return Hint(
            text="A spike is a short reminder.",
            label=f"Remind them of item {following}",
            item=following,
        )
    return Hint(text="Lower the social pressure, and see where the memory fails.")
