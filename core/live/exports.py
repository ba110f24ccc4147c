"""A live run as CSV."""

import io
from collections import deque

import numpy as np

from ..output import write_rows
from ..scenarios.scenario import Event
from .history import History
from .run import Run

MAX_EXPORTED_AGENTS = 512


def history_csv(history: History, events: list[Event]) -> str:
    """Where `thinned_over` is not 0, a pair of rows holds each column's extremes over that time."""
    text = io.StringIO()
    write_rows(text, [["t", "thinned_over", *history.names, "interventions"]])
    waiting = deque(events)
    for time, thinned_over, values in history.rows():
        notes = []
        while waiting and (waiting[0].at <= time or time == history.end):
            event = waiting.popleft()
            notes.append(f"at {event.at}: {event.description}")
        write_rows(text, [[time, thinned_over, *values, " | ".join(notes)]])
    return text.getvalue()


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
