"""All that leans on private parts of Panel.

`pn.serve` would run app/main.py without app_hooks.py, so the folder is loaded as `panel serve`
loads it.
"""

from pathlib import Path
from typing import Any

from panel.io.application import build_single_handler_application
from panel.io.server import get_server


def build_server(folder: Path, **options: Any) -> Any:
    application: Any = build_single_handler_application(folder)
    return get_server({folder.name: application}, **options)
