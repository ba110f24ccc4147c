"""A live run as CSV."""

import io
from collections import deque

import numpy as np

from ..model.events import Event
from ..output import as_text, write_rows
from .history import History
from .run import Run

MAX_EXPORTED_AGENTS = 512


def history_csv(history: History, events: list[Event]) -> str:
    """Where `thinned_over` is not 0, a pair of rows holds each column's extremes over that time."""
    text = io.StringIO()
    split = history.names.index("memory_1")  # newer columns go last, so that no older one moves
    before, after = history.names[:split], history.names[split:]
    write_rows(text, [["t", "thinned_over", *before, "interventions", *after]])
    waiting = deque(events)
    for time, thinned_over, values in history.rows():
        notes = []
        while waiting and (waiting[0].at <= time or time == history.end):
            event = waiting.popleft()
            notes.append(f"at {event.at}: {event.description}")
        write_rows(
            text, [[time, thinned_over, *values[:split], " | ".join(notes), *values[split:]]]
        )
    return text.getvalue()


def society_csv(run: Run) -> str:
    """Each agent's opinion now, and side on each item."""
    text = io.StringIO()
    own, p = run.start.items, len(run.patterns)
    items = [f"item_{k + 1} {run.names[k] if own else ''}".strip() for k in range(p)]
    later = enumerate(run.simulation.opinions_by_topic[1:].tolist(), 2)
    extra = {f"opinion_topic_{topic}": [f"{g:.7g}" for g in row] for topic, row in later}
    if own and own.groups:
        extra["group"] = list(map(as_text, own.groups))
    rows = zip(
        run.simulation.opinions.tolist(), map(np.ndarray.tolist, run.patterns.T), strict=True
    )
    write_rows(text, [["agent", "opinion", *items, *extra]])
    for agent, (g, sides) in enumerate(rows):
        write_rows(text, [[agent + 1, f"{g:.7g}", *sides, *(c[agent] for c in extra.values())]])
    # Without the mark, Excel misreads names that are not plain English.
    return content if (content := text.getvalue()).isascii() else f"\ufeff{content}"


def couplings_csv(run: Run) -> str:
    """J, headed by the agents' numbers. Of a large society, evenly spaced agents."""
    n = run.parameters.n_agents
    count = min(n, MAX_EXPORTED_AGENTS)
    agents = np.arange(count) * n // count
    text = io.StringIO()
    np.savetxt(
        text,
        np.column_stack([agents + 1, run.simulation.couplings(agents)]),
        fmt="%.7g",
        delimiter=",",
        header=",".join(["agent", *map(str, agents + 1)]),
        comments="",
    )
    return text.getvalue()
