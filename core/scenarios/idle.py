"""Settings that were changed, and yet cannot change the run."""

from collections.abc import Iterable, Mapping

from ..model.parameters import FIELDS
from .scenario import Scenario

_SCHEDULE = ("delta0", "order", "frequencies", "strengths")


def idle_settings(scenario: Scenario, varied: Mapping[str, Iterable[object]] = {}) -> list[str]:
    """A sentence for each. `varied` holds the values that a sweep starts its runs with."""
    start = scenario.parameters.as_dict()
    values = {name: set(varied.get(name, [value])) for name, value in start.items()}
    for event in scenario.events:
        for name, value in event.set.items():
            values[name].add(value)

    def always(name: str, value: object) -> bool:
        return values[name] == {value}

    one_item = always("n_patterns", 1)
    causes = [
        (always("news_on", False), "the news is off", (*_SCHEDULE, "theta")),
        (always("i0", 0), "i0 is 0", (*_SCHEDULE, "theta")),
        (always("theta", 0), "theta is 0", _SCHEDULE),
        (one_item, "there is only one item", ("order", "frequencies")),
        (one_item and always("theta", 1), "one item is on air all the time", ("delta0",)),
        (always("order", "cyclic"), "items come in turn; set order to random", ("frequencies",)),
        (always("frozen", True), "the couplings are frozen from the start", ("gamma",)),
    ]
    sentences: dict[str, str] = {}
    for holds, cause, names in causes:
        for name in names:
            if holds and not always(name, FIELDS[name].default):
                sentence = f"The setting {name} ({FIELDS[name].label}) has no effect while {cause}."
                sentences.setdefault(name, sentence)
    return list(sentences.values())
