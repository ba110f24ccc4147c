"""One short visit in Firefox and in WebKit."""

import os
import signal
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from marionette_driver.marionette import Marionette
from selenium.webdriver import Remote
from selenium.webdriver.common.options import ArgOptions

from collective_memory.core import Scenario
from support.servers import find_program, free_port, wait_until

# It runs as a script of the page, which both drivers can read from through the title.
VISIT = """
    const script = Object.assign(document.createElement("script"), { type: "module" })
    script.textContent = `
        const $ = (selector) => document.querySelector(selector)
        const rest = () => new Promise((go) => setTimeout(go, 50))
        const until = async (test) => { while (!test()) await rest() }
        addEventListener("error", ({ message }) => (document.title = "failed: " + message))
        const { connection, plots } = await import($("script[type=module]").src)
        const drawn = () => plots.agreement.figure && plots.agreement.layer("lines").data.ys[0]
        await until(() => connection.frame?.time === 150 && drawn()?.length)
        const ties = connection.frame.whole_run.runs[0].columns.ties.at(-1)
        $("#spike-buttons :nth-child(3)").click()
        $("#play").click()
        await until(() => connection.frame.events.length && connection.frame.time > 170)
        $("[data-dialog=save-dialog]").click()
        await until(() => $("#save-dialog").open && !$("[data-picture=agreement]").hidden)
        document.title = "done: " + ties`
    document.body.append(script)
"""
QUIET_FIREFOX = {
    "app.update.enabled": "false",
    "datareporting.policy.dataSubmissionEnabled": "false",
    "network.captive-portal-service.enabled": "false",
    "network.connectivity-service.enabled": "false",
    "toolkit.telemetry.enabled": "false",
}


@contextmanager
def listening(port, *command, **environment):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(
        command, env=os.environ | environment, start_new_session=True, **quiet
    )

    def answers():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_until(answers, 120)
        yield
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def firefox(stack, folder, missing):
    program = find_program("firefox-esr") or missing("Firefox ESR is not installed")
    port = free_port()
    settings = QUIET_FIREFOX | {"marionette.port": port}
    (folder / "user.js").write_text("".join(f'user_pref("{k}", {v});' for k, v in settings.items()))
    options = "--headless", "--marionette", "--no-remote", "--profile", str(folder)
    stack.enter_context(listening(port, program, *options))
    driver = Marionette("127.0.0.1", port=port)
    driver.start_session()
    stack.callback(driver.delete_session)
    return driver, driver.navigate


def webkit(stack, folder, missing):
    program = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)
    if not (program and find_program("WebKitWebDriver") and find_program("xvfb-run")):
        missing("WebKitGTK's driver and Xvfb are not installed")
    inspector, port = free_port(), free_port()
    environment = {
        "WEBKIT_INSPECTOR_SERVER": f"127.0.0.1:{inspector}",
        "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
        "HOME": str(folder),
    }
    browser = "xvfb-run", "-a", "dbus-run-session", program, "--automation"
    stack.enter_context(listening(inspector, *browser, **environment))
    target = f"--target=127.0.0.1:{inspector}"
    stack.enter_context(listening(port, "WebKitWebDriver", f"--port={port}", target))
    driver = Remote(f"http://127.0.0.1:{port}", options=ArgOptions())
    return driver, driver.get


@pytest.mark.slow
@pytest.mark.parametrize("start", [firefox, webkit])
def test_it_draws_takes_a_spike_and_offers_to_save(start, server, tmp_path, missing):
    with ExitStack() as stack:
        driver, go_to = start(stack, tmp_path, missing)
        go_to(f"{server.url}?t=150")
        driver.execute_script(VISIT)
        outcome, _, ties = wait_until(lambda: ":" in driver.title and driver.title).partition(":")
    assert outcome == "done", ties
    assert float(ties) == pytest.approx(Scenario(duration=150).run().ties[-1], abs=1e-4)
