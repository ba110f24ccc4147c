"""Settings that cannot change the run."""

from collections.abc import Container, Iterable, Mapping

from ..model.parameters import FIELDS
from ..model.scenario import Scenario

_SCHEDULE = ("delta0", "order", "frequencies", "strengths")


def ineffective_causes(values: Mapping[str, set[object]]) -> dict[str, str]:
    """Why each setting has no effect, by name. `values` holds all that each setting ever takes."""

    def always(name: str, value: object) -> bool:
        return values[name] == {value}

    one_item = always("n_patterns", 1)
    causes = [
        (always("news_on", False), "the news is off", (*_SCHEDULE, "theta")),
        (always("i0", 0), "the news strength is 0", (*_SCHEDULE, "theta")),
        (always("theta", 0), "the share on air is 0", _SCHEDULE),
        (one_item, "there is only one item", ("order", "frequencies")),
        (one_item and always("theta", 1), "one item is on air all the time", ("delta0",)),
        (always("order", "cyclic"), "items come in turn; set order to random", ("frequencies",)),
        (always("network_kind", "everyone"), "everyone knows everyone", ("n_contacts", "mixing")),
        (values["network_kind"] <= {"random", "hubs"}, "contacts are not local", ("mixing",)),
        (always("frozen", True), "the ties are frozen", ("gamma",)),
    ]
    return {name: cause for holds, cause, names in causes[::-1] if holds for name in names}


def ineffective_settings(
    scenario: Scenario, varied: Mapping[str, Iterable[object]] = {}, only: Container[str] = FIELDS
) -> list[str]:
    """A sentence for each that was changed. `varied` holds the values that a sweep starts with."""
    start = scenario.parameters.as_dict()
    values = {name: set(varied.get(name, [value])) for name, value in start.items()}
    for event in scenario.events:
        for name, value in event.set.items():
            values[name].add(value)
    return [
        f"The setting {name} ({FIELDS[name].label}) has no effect while {cause}."
        for name, cause in ineffective_causes(values).items()
        if name in only and values[name] != {FIELDS[name].default}
    ]


def overridden_settings(scenario: Scenario, varied: Iterable[str]) -> list[str]:
    """A sentence for each value that a sweep starts with, but that the scenario then replaces."""
    events = [event for event in scenario.events if event.at < scenario.duration]
    signalled = sum(event.signal.duration for event in events if event.signal)
    sentences = []
    for name in varied:
        if event := next((event for event in events if name in event.set), None):
            effect = f"matters only until t = {event.at:g}" if event.at else "has no effect"
            sentences.append(
                f"Varying {name} {effect}, when an event sets it to {event.set[name]}. "
                "To vary it throughout, take it out of that event."
            )
        elif name in (*_SCHEDULE, "theta", "i0") and signalled >= scenario.duration:
            sentences.append(
                f"Varying {name} does not change the news, which is a signal throughout."
            )
    return sentences
