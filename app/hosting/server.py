"""`collective-memory serve`: the Panel server, with a gate, a health check and quiet logs."""

import logging
import os
import re
import signal
import sys
import threading
from pathlib import Path
from typing import Any

log = logging.getLogger("collective_memory.server")

_MAX_BODY_BYTES = 2**16  # no route reads one


class _Anonymous(logging.Filter):
    """Tornado and Bokeh put addresses and URLs into their messages' arguments."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith(("tornado", "bokeh.server.views")) and record.args:
            record.msg, record.args = re.sub(r"%[sdr]", "…", str(record.msg)), ()
        return True


def _configure_logs() -> None:
    handler = logging.StreamHandler()
    handler.addFilter(_Anonymous())
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", handlers=[handler])
    logging.getLogger("collective_memory").setLevel(logging.INFO)
    logging.getLogger("tornado.access").disabled = True


def _exit_on_signals() -> None:
    """At once: there is nothing to save, since each browser keeps its own run.

    A thread waits for them, because a handler would not run while the engine compiles.
    """
    stops = signal.SIGTERM, signal.SIGINT

    def wait() -> None:
        signal.sigwait(stops)
        os._exit(0)

    if os.name == "posix":
        signal.pthread_sigmask(signal.SIG_BLOCK, stops)
        threading.Thread(target=wait, daemon=True).start()


def _exit_with_input() -> None:
    """For `show`, whose script or notebook may be killed without a chance to stop us."""

    def wait() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


def _listen(address: str, port: int, prefix: str, origins: list[str]) -> None:
    from panel.io.application import build_single_handler_application
    from panel.io.server import get_server
    from tornado.ioloop import PeriodicCallback
    from tornado.web import ErrorHandler

    from ..rooms import addresses
    from . import gate
    from .lobby import lobby

    lobby()  # a bad limit is reported before the long wait
    log.info("preparing the engine; the first start compiles it")
    dashboard: Any = build_single_handler_application(Path(__file__).parents[1])
    server = get_server(
        {"app": dashboard},
        port=port,
        address=address,
        prefix=prefix,
        websocket_origin=origins or None,
        location=False,
        http_server_kwargs={"max_body_size": _MAX_BODY_BYTES},
    )
    root = re.escape(prefix)
    routes: Any = [
        (f"(?:{root})?/healthz", gate.HealthHandler),
        (f"{root}/app", gate.PageHandler),
        # Each of these would build a Bokeh session, which the page has no use for.
        (f"{root}/app/(?:ws|metadata|autoload.js)", ErrorHandler, {"status_code": 404}),
    ]
    server._tornado.add_handlers(".*", routes)
    server.start()
    PeriodicCallback(lobby().forget_old_runs, 60_000).start()
    host = "localhost" if address in ("0.0.0.0", "127.0.0.1") else address
    log.info("Collective Memory is running at http://%s:%d%s/app", host, server.port, prefix)
    addresses.listening_on = address
    for reachable in addresses.reachable()[:1]:
        log.info(
            "A class on this network joins at http://%s:%d%s/join", reachable, server.port, prefix
        )
    server.io_loop.start()


def main(address: str, port: str, prefix: str, *origins: str) -> int:
    _exit_on_signals()  # before the slow imports, which is why they are not at the top
    if os.environ.get("CM_END_WITH_INPUT"):
        _exit_with_input()
    _configure_logs()
    try:
        _listen(address, int(port), f"/{prefix.strip('/')}".rstrip("/"), list(origins))
    except (OSError, ValueError) as error:
        print(f"error: cannot serve on {address}:{port}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
