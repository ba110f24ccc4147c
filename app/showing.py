"""The live page from a script or a notebook, served by a process of its own."""

import os
import re
import subprocess
import sys
import tempfile
import threading
import weakref
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from ..core import Scenario


def _stop(process: "subprocess.Popen[str]") -> None:
    process.terminate()
    process.wait()


class LivePage:
    """A notebook shows it in a frame. It is served until `close`, or until Python ends."""

    def __init__(self, scenario: "Scenario") -> None:
        from ..core import save_scenario

        server = f"{__package__}.hosting.server"
        with tempfile.TemporaryDirectory() as folder:
            save_scenario(scenario, path := Path(folder, "shown.toml"))
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", "-m", server, "127.0.0.1", "0", ""],
                env=os.environ | {"CM_SCENARIO": str(path), "CM_END_WITH_INPUT": "1"},
                stdin=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
            )
            self._finalizer = weakref.finalize(process, _stop, process)
            self.url = self._await_address()

    def _await_address(self) -> str:
        log, line = self._process.stderr, ""
        assert log
        for line in log:
            if address := re.search(r"running at (\S+)", line):
                # A full pipe would stall the server.
                threading.Thread(target=lambda: all(log), daemon=True).start()
                return address[1]
        raise RuntimeError(f"the dashboard did not start: {line.strip()}")

    def close(self) -> None:
        self._finalizer()

    def wait(self) -> None:
        with self, suppress(KeyboardInterrupt):
            self._process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Collective Memory at {self.url}"

    def _repr_html_(self) -> str:
        frame = f'<iframe src="{self.url}" title="Collective Memory" width="100%" height="720">'
        return f'{frame}</iframe><a href="{self.url}" target="_blank">Open it in a tab</a>'


def show(scenario: "Scenario | str | None" = None, block: bool | None = None) -> LivePage:
    """Play a scenario, a file or a built-in one on the live page, from t = 0.

    In a script it opens a browser and waits for Ctrl-C. In a notebook, or with `block=False`,
    it returns at once.
    """
    from ..core import Scenario, load_scenario
    from ..core.live.limits import Limits
    from ..core.scenarios.presets import DEFAULT_PRESET

    if not isinstance(scenario, Scenario | str | os.PathLike | None):
        raise ValueError(f"show needs a Scenario or its name, not a {type(scenario).__name__}")
    chosen = (
        scenario if isinstance(scenario, Scenario) else load_scenario(scenario or DEFAULT_PRESET)
    )
    Limits.from_environment().check_scenario(chosen)
    page = LivePage(chosen)
    interactive = "ipykernel" in sys.modules or hasattr(sys, "ps1")
    if block or (block is None and not interactive):
        print(f"{page}; stop with Ctrl-C", flush=True)
        webbrowser.open(page.url)
        page.wait()
    return page
