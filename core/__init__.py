"""The model, its theory and its experiments. Only the names below are public."""

from . import theory
from .model.news import Spike
from .model.parameters import Parameters
from .model.simulation import Simulation, ToleranceWarning
from .model.trace import Trace
from .scenarios.files import load_scenario, save_scenario
from .scenarios.scenario import Event, Scenario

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
