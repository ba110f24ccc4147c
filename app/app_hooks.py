"""Runs once, when `panel serve` loads this folder."""

import gc
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

# A bare checkout has no installed package: its root folder stands in, under the same name.
if "collective_memory" not in sys.modules:
    spec = ModuleSpec("collective_memory", None, is_package=True)
    spec.submodule_search_locations = [str(Path(__file__).resolve().parents[1])]
    sys.modules[spec.name] = module_from_spec(spec)

gc.disable()  # it would go through the libraries' objects again and again while they load

from collective_memory.app.server.startup import prepare  # noqa: E402

# Not in on_server_loaded: a failure there is only logged, and the port is open by then.
prepare()
gc.collect()
gc.freeze()  # Bokeh collects after each page
gc.enable()
