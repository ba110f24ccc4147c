"""The one table of parameters. Widgets, links, files, the command line and validation use it."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import param

from .fields import Choice, Field, Number, PerItem, Switch, quote, unknown
from .pictures import PICTURES
from .spelling import plain_name

STEPS_PER_UNIT = 10
DT = 1 / STEPS_PER_UNIT

# The live page and format 1 of files stop here; a long history of news needs more.
USUAL_MAX_J0, USUAL_MAX_ITEMS = 50, 64

_MAX_AGENTS_TIMES_ITEMS = 50_000_000


def to_steps(time: float) -> int:
    return round(time * STEPS_PER_UNIT)


class Parameters(param.Parameterized):
    """The settings of a society, immutable. The defaults are those of the paper's Figure 5."""

    j0 = Number(
        6,
        "Social pressure",
        "J₀",
        "How hard ties pull on opinions.",
        bounds=(0, 10_000),
        slider=(0, 20),
    )
    gamma = Number(
        1e-3,
        "Forgetting rate",
        "γ",
        "Ties remember about 1/γ time units.",
        bounds=(1e-6, 1),
        slider=(1e-5, 1),
        logarithmic=True,
    )
    i0 = Number(
        5,
        "News strength",
        "I₀",
        "How hard the news pushes everyone.",
        bounds=(0, 100),
        slider=(0, 50),
    )
    delta0 = Number(
        100,
        "Time per item",
        "Δ₀",
        "Items take turns in slots this long.",
        bounds=(0.1, 10_000),
        slider=(1, 1000),
        logarithmic=True,
    )
    theta = Number(
        0.7,
        "Share on air",
        "θ",
        "Any rest of a slot is silent.",
        bounds=(0, 1),
        slider=(0, 1),
    )
    noise_variance = Number(
        0.01, "Noise", "σ²", "Random kicks to each person's view.", bounds=(0, 10), slider=(0, 2)
    )
    frozen = Switch(False, "Freeze ties", doc="Ties stop learning and stop fading.")
    news_on = Switch(True, "News on", doc="Off silences the schedule; its clock goes on.")
    order = Choice(
        "Order of news", "Which item gets the next slot.", {"cyclic": "In turn", "random": "Random"}
    )
    frequencies = PerItem(
        "Frequency of each item", "Relative chances in random order, such as 3 1 1.", (0, 1000)
    )
    strengths = PerItem("Strength of each item", "Multiples of I₀, such as 1 1 0.2.", (0, 10))
    n_agents = Number(
        100,
        "People",
        "N",
        "The size of the society.",
        bounds=(2, 2_000_000),
        whole=True,
        live=False,
    )
    n_patterns = Number(
        3, "News items", "p", "How many items there are.", bounds=(1, 2000), whole=True, live=False
    )
    pattern_kind = Choice(
        "Kind of news",
        "Who is for and who is against each item.",
        {"random": "Random", "pictures": "Pictures"},
        live=False,
    )
    n_topics = Number(
        1, "Topics", "d", "All share one set of ties.", bounds=(1, 8), whole=True, live=False
    )
    news_topics = Number(
        1,
        "Topics in the news",
        doc="The items are dealt out among them.",
        bounds=(1, 8),
        whole=True,
        live=False,
    )
    network_kind = Choice(
        "Who knows whom",
        "Ties can form only between contacts. This extension is ours.",
        {
            "everyone": "Everyone",
            "random": "At random",
            "communities": "Two communities",
            "neighbours": "Neighbours",
            "hubs": "A few hubs",
        },
        live=False,
    )
    n_contacts = Number(
        20,
        "Contacts",
        "k",
        "How many people each one knows, on average.",
        bounds=(1, 2000),
        whole=True,
        live=False,
    )
    mixing = Number(
        0.1,
        "Mixing",
        doc="The share of contacts outside one's community or neighbourhood.",
        bounds=(0, 1),
        live=False,
    )

    def __init__(self, /, **values: object) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._take({name: kind.default for name, kind in FIELDS.items()}, values)

    def _take(self, before: dict[str, Any], changes: dict[str, object]) -> None:
        self._values = before | {name: field(name).check(name, v) for name, v in changes.items()}
        self._check_together()

    def _check_together(self) -> None:
        p = self.n_patterns
        for name in ("frequencies", "strengths"):
            if len(getattr(self, name)) > p:
                raise ValueError(
                    f"{name} has {len(getattr(self, name))} entries, but n_patterns is {p}"
                )
        if not any(self.per_item("frequencies")):
            raise ValueError(f"frequencies must not all be zero, as in {list(self.frequencies)}")
        if self.news_topics > self.n_topics:
            raise ValueError(
                f"news_topics must be from 1 to n_topics, {self.n_topics}, not {self.news_topics}"
            )
        if self.pattern_kind == "pictures" and p > len(PICTURES):
            raise ValueError(f"n_patterns must be from 1 to {len(PICTURES)} with pictures, not {p}")
        if self.n_agents * p > _MAX_AGENTS_TIMES_ITEMS:
            most = _MAX_AGENTS_TIMES_ITEMS // self.n_agents
            raise ValueError(
                f"n_patterns must be from 1 to {most} with {self.n_agents} agents, not {p}"
            )

    def per_item(self, name: str) -> tuple[float, ...]:
        """`frequencies` or `strengths`, filled up to one number per item."""
        given: tuple[float, ...] = getattr(self, name)
        return given + (1.0,) * int(self.n_patterns - len(given))

    def as_dict(self) -> dict[str, Any]:
        return dict(self._values)

    def replace(self, /, **changes: object) -> "Parameters":
        twin = object.__new__(Parameters)
        vars(twin).update(vars(self))
        twin._take(self._values, changes)
        return twin

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parameters) and self._values == other._values

    def __hash__(self) -> int:
        return hash(tuple(self._values.values()))

    def __repr__(self) -> str:
        return f"Parameters({', '.join(f'{k}={v!r}' for k, v in self.as_dict().items())})"

    __str__ = __repr__

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Parameters, **self.as_dict()), ()

    def __deepcopy__(self, memo: object) -> "Parameters":
        return self


FIELDS: dict[str, Field] = {
    name: entry for name, entry in vars(Parameters).items() if isinstance(entry, Field)
}
NETWORK_SETTINGS = ("network_kind", "n_contacts", "mixing")
SLIDERS = ("j0", "gamma", "i0", "delta0", "theta")

# Settings that are not the society's own. A seed stays exact as a JavaScript number.
SPEED = Number(
    100,
    "Speed",
    doc="Time units per second.",
    bounds=(0.5, 1_000_000),
    slider=(1, 20_000),
    logarithmic=True,
)
SEED = Number(
    1, "Seed", doc="Fixes the items and the noise.", bounds=(0, 2**53 - 1), whole=True, live=False
)
TIME = Number(0, "Time", bounds=(0, 1e9))
SPIKE_FIELDS = {
    "strength": Number(
        10, "Reminder strength", doc="How hard a reminder pushes.", bounds=(0, 100), slider=(0, 50)
    ),
    "duration": Number(
        10,
        "Reminder duration",
        doc="How long a reminder lasts.",
        bounds=(DT, 10_000),
        slider=(1, 1000),
        logarithmic=True,
    ),
    "distortion": Number(
        0,
        "Reminder distortion",
        doc="The share of people who hear it backwards.",
        bounds=(0, 1),
        slider=(0, 0.5),
    ),
}


# Names that look like ours, but whose value would mean something else.
_FALSE_FRIENDS = {
    r"sigma(?!.?2|sq)|.*(std|sd|dev|deviation|sigma|amplitude)$": (
        "the noise is set by noise_variance, which is σ², so give the square of σ"
    ),
    r"(d|delta|time)(t|step)$": f"the time step is fixed at {DT}",
    r"strength$": "i0 is the strength of all news, and strengths holds each item's multiple of it",
    r"frequency$": "delta0 is the time per item, and frequencies holds each item's chance",
    r"speed$": "the speed is set on the page, and is no part of a run",
}


def unknown_setting(
    kind: str, name: object, known: Iterable[str], listed: Iterable[str] = ()
) -> ValueError:
    for pattern, advice in _FALSE_FRIENDS.items():
        if re.match(pattern, plain_name(str(name))):
            return ValueError(f"unknown {kind} {quote(name)}; {advice}")
    return unknown(kind, name, known, listed)


def as_parameters(given: object) -> Parameters:
    if isinstance(given, Mapping):
        return Parameters(**{str(name): value for name, value in given.items()})
    if not isinstance(given, Parameters | None):
        raise ValueError(f"parameters must be a Parameters object, not {quote(given)}")
    return Parameters() if given is None else given


def field(name: str) -> Field:
    if name not in FIELDS:
        raise unknown_setting("parameter", name, FIELDS)
    return FIELDS[name]


def check_live(changes: Mapping[str, object]) -> dict[str, Any]:
    """Changes that a running society can take, in their proper types."""
    checked = {name: field(name).check(name, value) for name, value in changes.items()}
    for name, value in checked.items():
        if not FIELDS[name].live:
            raise ValueError(f"{name} cannot change to {value!r} during a run; start a new one")
    return checked
