"""Real servers on loopback, which end with the block that started them."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMAND = str(Path(sys.executable).with_name("collective-memory"))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    """The condition's first true value. The time limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.03)
    return value


def get(url, **headers):
    """The response, whatever its status."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        return opener.open(urllib.request.Request(url, headers=headers), timeout=30)
    except urllib.error.HTTPError as response:
        return response


def find_program(*names):
    search = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
    return next(filter(None, (shutil.which(name, path=search) for name in names)), None)


class Server:
    def __init__(self, command, port, prefix="", cwd=ROOT, **environment):
        self.command, self.port, self.cwd = command, port, cwd
        self.environment = os.environ | {key: str(value) for key, value in environment.items()}
        self.root = f"http://localhost:{port}{prefix}"
        self.url = f"{self.root}/app"

    @classmethod
    def panel(cls, **environment):
        port = free_port()
        command = [sys.executable, "-m", "panel", "serve", "app", "--address", "127.0.0.1"]
        return cls([*command, "--port", str(port)], port, **environment)

    @classmethod
    def hosted(cls, prefix="", **environment):
        port = free_port()
        return cls([COMMAND, "serve"], port, prefix, PORT=port, CM_PREFIX=prefix, **environment)

    def start(self):
        descriptor, name = tempfile.mkstemp(suffix=".log")
        self._log = Path(name)
        self.process = subprocess.Popen(
            self.command, cwd=self.cwd, env=self.environment, **self._streams(descriptor)
        )
        os.close(descriptor)
        try:
            wait_until(self._listening, 180)
        except BaseException:
            self.stop()
            raise
        return self

    def _streams(self, log):
        return {"stdout": log, "stderr": log}

    def _listening(self):
        assert self.process.poll() is None, self.log
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.process.kill()  # one that hangs must not outlive its test
            self.process.wait()
        self._log.unlink(missing_ok=True)

    @property
    def log(self):
        return self._log.read_text("utf-8")

    @property
    def visitors(self):
        return json.load(get(f"{self.root}/healthz"))["visitors"]

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()


class WatchedServer(Server):
    """A hosted server that can name its threads."""

    def __init__(self):
        port = free_port()
        census = Path(__file__).with_name("thread_census.py")
        super().__init__([sys.executable, "-P", str(census), "serve", "--port", str(port)], port)

    def _streams(self, log):
        return {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log, "text": True}

    def stop(self):
        super().stop()
        self.process.communicate()  # closes the pipes

    def threads(self):
        """Their names, without Bokeh's pools, which are bounded and shared by all visitors."""
        print(file=self.process.stdin, flush=True)
        names = json.loads(self.process.stdout.readline())
        return sorted(name for name in names if not name.startswith(("asyncio_", "bokeh-")))


def nginx(program, folder, site, port):
    """nginx in the foreground, with `site` as its http block and all its files in `folder`."""
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    places = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}}"
        f"http {{ access_log off; {places}\n{site}\n}}"
    )
    return Server([program, "-e", "stderr", "-c", str(folder / "nginx.conf")], port)
