"""What the page says of a class's society, and what goes into its results."""

from weakref import WeakKeyDictionary

import numpy as np

from ...core.live.pushes import Debate, is_push
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.model.items import smaller_sides
from ...core.scenarios.class_society import is_class
from ...core.tables.divides import clear_camps
from .outcomes import SETTLING, cued_item, latest_spike_or_cue, named, outcome

_LASTED = 0.8
_TO_TURN = 5  # time units

_camps: WeakKeyDictionary[Run, str] = WeakKeyDictionary()


def camps(run: Run) -> str:
    if run not in _camps:
        if sizes := clear_camps(run.patterns):
            _camps[run] = "The answers make two camps, of {} and {}.".format(*sizes)
        elif smaller_sides(run.patterns).any():
            _camps[run] = "The answers themselves cut across each other, with no two clear camps."
        else:
            _camps[run] = "Everyone gave the same answers, so there is one camp."
    return _camps[run]


def _converts(debate: Debate, run: Run) -> str:
    changed, quiet = debate.converts(run.simulation.opinions)
    return f"{changed} of the {quiet} quiet ones changed sides" if quiet else "nobody kept quiet"


def of_debate(session: Session) -> str | None:
    """None unless the latest thing that happened is that students spoke up."""
    event = latest_spike_or_cue(session.run)
    if not (event and event.cue and is_push(event.cue) and is_class(session.run.start)):
        return None
    if not (count := np.count_nonzero(event.cue.signs)):
        return "Nobody is speaking up now, and the ties are left to themselves."
    speaking = f"{count} of {len(event.cue.signs)} {'is' if count == 1 else 'are'} speaking up"
    if not (debate := session.debate):
        return f"{speaking}."
    if not debate.most:
        return f"{speaking}, but nobody against the side that their person is on."
    against = f"With up to {debate.most} against their own side"
    return f"{speaking}. {against}, {_converts(debate, session.run)}."


def findings(session: Session) -> dict[str, str]:
    """What this moment adds to the results. A later finding replaces one with the same key."""
    run = session.run
    if not is_class(run.start):
        return {}
    found, event = {"camps": camps(run)}, latest_spike_or_cue(run)
    if not event:
        return found
    if event.spike and run.time >= event.at + event.spike.duration + SETTLING:
        item = event.spike.item
        lasted = "lasted" if run.latest.m[-1, item] > _LASTED else "did not last"
        if run.parameters.frozen:
            found[f"all {item}"] = f"A reminder to everyone of {named(run, item)} {lasted}."
    elif event.cue and not is_push(event.cue):
        if run.time >= event.at + event.cue.duration + SETTLING:
            found[f"reminder {cued_item(run, event.cue)}"] = outcome(session, False) or ""
    elif (debate := session.debate) and debate.most and run.time >= event.at + _TO_TURN:
        # One line for each outcome and each tenth of the class, so that they fit a page.
        tenth = 10 * debate.most // len(debate.sides)
        found[f"{'turned' if debate.is_won(run.simulation.opinions) else 'held'} {tenth}"] = (
            f"When up to {debate.most} spoke up against their own side, {_converts(debate, run)}."
        )
    return found
