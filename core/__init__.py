"""The model, its theory and its experiments. Only the names below are public."""

from importlib.metadata import PackageNotFoundError, version

from . import theory
from .experiments.recall import recall_test
from .experiments.sweep import sweep
from .model.doubts import TheoryWarning
from .model.events import Event
from .model.items import Items
from .model.news import Cue, Signal, Spike
from .model.parameters import Parameters
from .model.scenario import Scenario
from .model.simulation import Simulation, ToleranceWarning
from .model.trace import Trace
from .scenarios.files import load_scenario, save_scenario
from .tables.answers import read_items

try:
    __version__ = version("collective-memory")
except PackageNotFoundError:  # a checkout that was never installed
    __version__ = "unknown"
del PackageNotFoundError, version

__all__ = [
    "Cue",
    "Event",
    "Items",
    "Parameters",
    "Scenario",
    "Signal",
    "Simulation",
    "Spike",
    "TheoryWarning",
    "ToleranceWarning",
    "Trace",
    "load_scenario",
    "read_items",
    "recall_test",
    "save_scenario",
    "sweep",
    "theory",
]
