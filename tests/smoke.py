"""Runs, draws and serves with nothing but the declared dependencies. CI gives it their oldest."""

import subprocess
import tempfile

from support.servers import COMMAND, Server, get

with tempfile.TemporaryDirectory() as folder:
    for arguments in (
        ["run", "persistent", "--engine", "low-rank", "--csv", "curves.csv"],
        ["run", "house-votes", "--csv", "curves.csv"],
        ["reproduce", "--quick", "--only", "1", "--workers", "1"],
    ):
        subprocess.run([COMMAND, *arguments], cwd=folder, check=True)
with Server.hosted() as server:
    assert "Social pressure" in get(server.url).read().decode()
print("The commands run and the page is served.")
