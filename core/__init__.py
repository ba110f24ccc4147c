"""The model, its theory and its experiments. Only the names below are public."""

from . import theory
from .experiments.recall import recall_test
from .experiments.sweep import sweep
from .model.items import Items
from .model.news import Cue, Spike
from .model.parameters import Parameters
from .model.scenario import Event, Scenario
from .model.simulation import Simulation, ToleranceWarning
from .model.trace import Trace
from .scenarios.files import load_scenario, save_scenario
from .tables.answers import read_items

__all__ = [
    "Cue",
    "Event",
    "Items",
    "Parameters",
    "Scenario",
    "Simulation",
    "Spike",
    "ToleranceWarning",
    "Trace",
    "load_scenario",
    "read_items",
    "recall_test",
    "save_scenario",
    "sweep",
    "theory",
]
