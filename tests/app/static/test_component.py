"""The Panel component in a browser: the manual's app for two visitors, and JupyterLab."""

import re
import subprocess
import sys
from contextlib import suppress

import nbformat
import pytest
from playwright.sync_api import expect

from support.servers import ROOT, Server, free_port

expect.set_options(timeout=90_000)

CURVES = """() => Object.fromEntries(Bokeh.documents.flatMap((document) => [...document.all_models])
    .filter((model) => model.name?.endsWith(".lines") && model.data.name)
    .flatMap(({ data }) => data.name.map((name, k) => [name, data.ys[k].at(-1)])))"""


class JupyterLab(Server):
    def stop(self):
        """Its server sometimes hangs on the way out, after the kernel with our code has ended."""
        with suppress(subprocess.TimeoutExpired):
            super().stop()


def steer(page):
    page.get_by_text(re.compile(r"t = [\d,]{3}")).wait_for()  # 100 or later
    slider = page.locator(".noUi-handle").first
    slider.press("Home")
    expect(page.get_by_text("Social pressure J₀:")).to_contain_text(": 0")
    page.get_by_role("checkbox").nth(2).check()  # Bokeh does not tie it to its label
    page.get_by_text("Ties are frozen").wait_for()  # so Python has had the slider's move too
    page.get_by_role("button", name="Remind of 2").click()
    curves = page.evaluate(CURVES)
    assert {"m_1", "recall_theory_1", "q_hopfield"} <= curves.keys()
    assert curves["ties"] == pytest.approx(curves["ties_theory"], abs=0.05)


@pytest.mark.slow
def test_the_manuals_app_gives_each_visitor_a_society_that_ends_with_them(new_page, tmp_path):
    manual = (ROOT / "docs" / "panel.md").read_text("utf-8")
    census = """
import threading
pn.pane.Str(f"runners: {sum(t.name == 'runner' for t in threading.enumerate())}").servable()"""
    example = manual.split("```python mine.py\n")[1].split("```")[0]
    (tmp_path / "mine.py").write_text(example + census, "utf-8")
    port, soon = free_port(), ["--unused-session-lifetime=8000", "--check-unused-sessions=500"]
    command = [
        sys.executable,
        "-m",
        "panel",
        "serve",
        "mine.py",
        f"--port={port}",
        "--address=127.0.0.1",
    ]
    with Server([*command, *soon], port, cwd=tmp_path) as server:
        first, second = new_page(resting=False), new_page()
        first.page.goto(f"{server.root}/mine")
        steer(first.page)
        first.page.get_by_text("The pressure is 0").wait_for()
        second.page.goto(f"{server.root}/mine")
        second.page.get_by_text("The pressure is 6").wait_for()
        second.page.get_by_text("runners: 2").wait_for()
        assert [
            url for url in first.requests if not url.startswith((server.root, "data:", "blob:"))
        ] == []
        assert first.errors == []
        for visitor in first, second:
            visitor.page.goto("about:blank")
        second.page.wait_for_timeout(10_000)
        second.page.goto(f"{server.root}/mine")
        expect(second.page.get_by_text("runners: ")).to_have_text("runners: 1")
        # Panel itself logs a traceback when a browser leaves in the middle of a message.
        assert not any(str(ROOT / folder) in server.log for folder in ("app", "core"))


@pytest.mark.slow
def test_it_runs_in_jupyterlab_over_the_notebooks_own_channel(new_page, tmp_path):
    first = "import panel as pn\nfrom collective_memory.app import LiveSociety\n"
    first += "pn.extension(inline=True)"
    cells = first, "society = LiveSociety()\nsociety", "print('J0 is', society.j0)\nsociety.close()"
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    port = free_port()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", f"--port={port}"]
    command += ["--ip=127.0.0.1", "--IdentityProvider.token=t", "--LabApp.news_url=None"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    folders = {f"JUPYTER{name}_DIR": tmp_path for name in ("_CONFIG", "_RUNTIME", "LAB_WORKSPACES")}
    with JupyterLab(command, port, cwd=tmp_path, **folders) as server:
        page = new_page(resting=False, size=(1400, 1100)).page
        page.goto(f"{server.root}/lab/tree/mine.ipynb?token=t")
        page.get_by_text("| Idle").wait_for()
        page.get_by_text("import panel").click()
        for _ in range(2):
            page.keyboard.press("Shift+Enter")
        steer(page)
        page.get_by_text("society.close()").click()
        page.keyboard.press("Shift+Enter")
        expect(page.get_by_role("button", name="Remind of 2")).to_be_disabled()
        page.get_by_text(re.compile(r"J0 is 0(\.0)?\s*$")).wait_for()
        expect(page.get_by_text("Traceback")).to_have_count(0)
