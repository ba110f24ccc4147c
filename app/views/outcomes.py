"""What came of the latest spike or cue, and why."""

import math
import unicodedata
from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import erf

from ...core.experiments.recall import RECALLED
from ...core.live.pushes import is_push
from ...core.live.run import Run
from ...core.live.session import Session
from ...core.model.events import Event
from ...core.model.items import DECIDED
from ...core.model.news import Cue, Spike
from ...core.model.parameters import FIELDS, Parameters

SECONDS_TO_READ = 2.5

SETTLING = 15
_MOVE_OPINIONS = ("news_on", "j0", "noise_variance")
_IN_LINE = 0.9  # the share of people who must end on their own answer

_one_divide: WeakKeyDictionary[Run, tuple[int, bool]] = WeakKeyDictionary()  # at a revision


def isolated(name: str) -> str:
    """Right-to-left words would drag the numbers and brackets around them out of order."""
    mirrored = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in name)
    return f"\u2068{name}\u2069" if mirrored else name


def numbered(run: Run, item: int) -> str:
    """`item` counts from 0."""
    name = run.names[item].rstrip(".")
    return f"{item + 1} ({isolated(name)})" if name else str(item + 1)


def named(run: Run, item: int) -> str:
    return f"item {numbered(run, item)}"


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def describe(event: Event) -> str:
    """In the page's words; `Event.description` has those of files."""
    parts = [f"{FIELDS[name].label}: {str(value).lower()}" for name, value in event.set.items()]
    parts += [f"reminder of item {event.spike.item + 1}"] if event.spike else []
    parts += ["speaking up" if is_push(event.cue) else "reminder to some"] if event.cue else []
    return "; ".join(parts + ["your own signal"] * bool(event.signal))


def is_airing(parameters: Parameters) -> bool:
    """Whether the schedule ever brings any news."""
    heard = parameters.i0 * max(parameters.per_item("strengths")) * parameters.theta
    return bool(parameters.news_on and heard)


def learnt(run: Run) -> list[int]:
    return [item for item, memory in enumerate(run.memory) if memory > run.threshold]


def merged(run: Run) -> int:
    """How many items the present opinions are a blend of, or 0 if they are not."""
    m = np.abs(run.latest.m[-1])
    count = int((m > 0.6).sum())
    return count if count > 1 and m.max() < 0.95 else 0


def has_one_divide(run: Run) -> bool:
    """Whether the ties lead to one divide or its mirror, from each item and many other starts."""
    if run not in _one_divide or _one_divide[run][0] != run.revision:
        agents = run.heat_map_agents
        ties = run.simulation.couplings(agents) * run.parameters.n_agents / len(agents)
        others = np.random.default_rng(0).choice([-1.0, 1.0], (60, len(agents)))
        fields = 2 * np.vstack([run.patterns[:, agents], others])
        for _ in range(100):
            fields += 0.5 * (erf(fields) @ ties - fields)
        sides = np.sign(fields)
        _one_divide[run] = run.revision, bool(np.abs(sides @ sides[0]).min() > 0.9 * len(agents))
    return _one_divide[run][1]


def latest_spike_or_cue(run: Run, unless: Iterable[str] = ("news_on",)) -> Event | None:
    """Unless one of these settings has been changed since."""
    for event in reversed(run.player.events[max(0, run.player.done - 200) : run.player.done]):
        if event.spike or event.cue:
            return event
        if event.set.keys() & unless:
            break
    return None


def _why_it_failed(run: Run, spike: Spike) -> str:
    item, stored = spike.item, learnt(run)
    rival = int(np.abs(run.latest.m[-1]).argmax())
    has_rival = rival in stored and abs(run.latest.m[-1, rival]) > RECALLED
    if count := merged(run):
        return f"the society fell into a divide that is close to {count} of the items"
    if item not in stored and has_rival and run.memory[rival] > 2 * run.memory[item]:
        return f"{named(run, rival)} has crowded it out of the ties"
    if item not in stored:
        return "the ties hold it too weakly"
    if spike.distortion >= 0.4:
        return "too many people heard it backwards"
    if has_rival and spike.strength * -math.expm1(-spike.duration) < 2 * run.memory[rival]:
        return f"the reminder was too weak to move people from {named(run, rival)}"
    if has_rival:
        return f"the ties pull harder towards {named(run, rival)}"
    return "the reminder was too weak, or the ties only just hold it"


def _after_spike(session: Session, at: float, spike: Spike, airing: bool) -> str | None:
    run = session.run
    item, m = named(run, spike.item), run.latest.m[-1, spike.item]
    if airing:
        fresh = run.time - at - spike.duration < 2 * SECONDS_TO_READ * session.speed
        drowned = fresh and m < RECALLED
        return f"The reminder of {item} is over, and the news has taken over." if drowned else None
    if m > RECALLED or m < -0.8:
        return None
    if run.time < at + spike.duration + SETTLING / 5:
        return f"The reminder of {item} is over. Will it last?"
    return f"{capital(item)} did not last: {_why_it_failed(run, spike)}."


def cued_item(run: Run, cue: Cue) -> int:
    return int((run.patterns @ cue.signs.astype(np.int32)).argmax())


def _after_picture(run: Run, at: float, cue: Cue) -> str | None:
    """A cue of one part of a picture, with static for everyone else."""
    item, m = cued_item(run, cue), run.latest.m[-1]
    closest, held = named(run, item), int(m.argmax())
    if run.time < at + cue.duration + SETTLING / 2:
        return (
            f"That is closest to {closest}. Some hear their part of it, and the rest only static."
        )
    if m[item] > _IN_LINE:
        return f"That was closest to {closest}, and the ties brought all of it back."
    if m[held] > _IN_LINE:
        return f"That was closest to {closest}, but the ties hold {named(run, held)} more firmly."
    if item not in learnt(run):
        return f"That was closest to {closest}, but the ties hold it too weakly to bring it back."
    return f"That was closest to {closest}, but the ties brought back only a blend of pictures."


def _after_reminder(run: Run, at: float, cue: Cue) -> str:
    """A cue that some did not hear."""
    item = cued_item(run, cue)
    answers, name, m = run.patterns[item], named(run, item), run.latest.m[-1]
    if run.time < at + cue.duration + SETTLING:
        count = f"{np.count_nonzero(cue.signs):,} of {len(answers):,} people"
        return f"{count} are reminded of {name}. Will the rest fall in line?"
    in_line, rest = run.simulation.opinions * answers > DECIDED, (answers != 0) & (cue.signs == 0)
    tally = f"{in_line[rest].sum():,} of the {rest.sum():,} who were not reminded"
    if in_line.sum() >= _IN_LINE * np.count_nonzero(answers):
        if run.history.value_at(f"m_{item + 1}", at) > 2 * _IN_LINE - 1:
            return f"They already stood as on {name}, so this shows little. Try another item."
        return f"The rest fell in line: {tally} are back on their own side of {name}."
    rival = int(np.abs(m).argmax())
    if abs(m[rival]) < 0.3:
        why = "The ties are too weak to hold anything."
    elif rival != item and abs(m[rival]) > 0.9:
        why = f"The ties hold on to the divide of {named(run, rival)}."
    elif has_one_divide(run):
        why = "The ties have merged the items into one divide."
    else:
        why = "The ties led to a blend of the items instead."
    return f"The rest did not all fall in line: {tally} are on their own side of {name}. {why}"


def outcome(session: Session, airing: bool) -> str | None:
    """None if there is nothing to add to what the society holds."""
    run = session.run
    if not (event := latest_spike_or_cue(run)):
        return None
    if event.cue and not event.cue.signs.all():  # its tally holds at any pressure
        return None if airing else _after_reminder(run, event.at, event.cue)
    if not latest_spike_or_cue(run, unless=_MOVE_OPINIONS):
        return None
    if event.spike:
        return _after_spike(session, event.at, event.spike, airing)
    return _after_picture(run, event.at, event.cue) if event.cue and not airing else None
