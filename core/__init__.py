"""The model, its theory and its experiments. Only the names below are public."""

from . import theory
from .news import Spike
from .parameters import Parameters
from .scenario import Event, Scenario
from .scenario_file import load_scenario, save_scenario
from .simulation import Simulation, ToleranceWarning
from .trace import Trace

__all__ = [
    "Event",
    "Parameters",
    "Scenario",
    "Simulation",
    "Spike",
    "ToleranceWarning",
    "Trace",
    "load_scenario",
    "save_scenario",
    "theory",
]
