"""What the page says of a class's society, and what goes into its results."""

from functools import lru_cache

import numpy as np

from ...core.live.pushes import is_push
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.scenarios.class_society import is_class
from .outcomes import SETTLING, cued_item, latest_push, outcome

_CLEAR_CAMPS = 0.9  # the share of answers that follow their camp
_TO_TURN = 5  # time units


@lru_cache(maxsize=64)
def _camps(signs: bytes, statements: int) -> str:
    items = np.frombuffer(signs, np.int8).reshape(statements, -1).astype(float)
    divided = items[items.min(axis=1) < items.max(axis=1)]
    if not len(divided):
        return "Everyone gave the same answers, so there is one camp."
    centred = divided - divided.mean(axis=1, keepdims=True)
    side = np.linalg.svd(centred, full_matrices=False)[2][0] > 0
    margins = sum(np.abs(divided[:, camp].sum(axis=1)).sum() for camp in (side, ~side))
    if (1 + margins / divided.size) / 2 < _CLEAR_CAMPS:
        return "The answers cut across each other, so there are no two clear camps."
    smaller, larger = sorted([side.sum(), (~side).sum()])
    return f"The answers make two camps, of {larger} and {smaller}."


def camps(run: Run) -> str:
    return _camps(run.patterns.tobytes(), len(run.patterns))


def _turned(session: Session) -> tuple[int, int] | None:
    """Of those who have kept quiet: how many have changed sides, and all."""
    if not (debate := session.debate) or not debate.most or debate.spoke.all():
        return None
    changed = session.run.simulation.opinions * debate.before < 0
    return int(changed[~debate.spoke].sum()), int((~debate.spoke).sum())


def of_debate(session: Session) -> str | None:
    """None unless the latest thing that happened is that students spoke up."""
    event = latest_push(session.run)
    if not (event and event.cue and is_push(event.cue) and is_class(session.run.start)):
        return None
    if not (count := np.count_nonzero(event.cue.signs)):
        return "Nobody is speaking up now, and the ties are left to themselves."
    speaking = f"{count} of {len(event.cue.signs)} {'is' if count == 1 else 'are'} speaking up"
    if session.debate and not session.debate.most:
        return f"{speaking}, each for the side that their person was on."
    if not session.debate or not (turned := _turned(session)):
        return f"{speaking}."
    return (
        f"{speaking}. With up to {session.debate.most} against their own side, "
        f"{turned[0]} of the {turned[1]} quiet ones changed sides."
    )


def findings(session: Session) -> dict[str, str]:
    """What this moment adds to the results. A later finding replaces one with the same key."""
    run = session.run
    if not is_class(run.start):
        return {}
    found, event = {"camps": camps(run)}, latest_push(run)
    if not event or not event.cue:
        return found
    if not is_push(event.cue):
        if run.time >= event.at + event.cue.duration + SETTLING:
            found[f"reminder {cued_item(run, event.cue)}"] = outcome(session, False) or ""
    elif session.debate and (turned := _turned(session)) and run.time >= event.at + _TO_TURN:
        found["turned" if 2 * turned[0] > turned[1] else "held"] = (
            f"When up to {session.debate.most} spoke up against their own side, "
            f"{turned[0]} of the {turned[1]} quiet ones changed sides."
        )
    return found
