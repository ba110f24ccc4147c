"""The live page from a script or a notebook, served by a process of its own."""

import os
import subprocess
import sys
import tempfile
import weakref
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from ..core import Scenario, Simulation


def _stop(process: "subprocess.Popen[str]") -> None:
    process.terminate()
    process.wait()


class LivePage:
    """A notebook shows it in a frame. It is served until `close`, or until Python ends."""

    def __init__(self, scenario: "Scenario", port: int = 0) -> None:
        from ..core import save_scenario

        command = [sys.executable, "-P", "-m", f"{__package__}.cli", "serve", f"--port={port}"]
        settings = {"CM_ADDRESS": "127.0.0.1", "CM_PREFIX": "", "CM_END_WITH_INPUT": "1"}
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
            save_scenario(scenario, path := Path(folder, "shown.toml"))
            self._process = process = subprocess.Popen(
                command,
                env=os.environ | settings | {"CM_SCENARIO": str(path)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
            self._finalizer = weakref.finalize(process, _stop, process)
            assert process.stdout
            self.url = process.stdout.readline().strip()
            if not self.url:
                log.seek(0)
                reason = log.read().decode(errors="replace").strip().rpartition("\n")[2]
                raise RuntimeError(f"the dashboard did not start: {reason}")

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


def show(
    scenario: "Scenario | Simulation | str | None" = None,
    block: bool | None = None,
    *,
    port: int = 0,
) -> LivePage:
    """Play a scenario, a file or a built-in one on the live page, from t = 0.

    In a script it opens a browser and waits for Ctrl-C. In a notebook, or with `block=False`,
    it returns at once. It takes any free `port`, unless you name one that you can forward.
    """
    from ..core.live.limits import Limits
    from ..core.model.fields import Number
    from ..core.scenarios.presets import scenario_to_play

    chosen = scenario_to_play(scenario, "show")
    Limits.from_environment().check_scenario(chosen)
    page = LivePage(chosen, Number(0, "Port", bounds=(0, 65535), whole=True).check("port", port))
    interactive = "ipykernel" in sys.modules or hasattr(sys, "ps1")
    if block or (block is None and not interactive):
        print(f"{page}; stop with Ctrl-C", flush=True)
        webbrowser.open(page.url)
        page.wait()
    return page
