"""`collective-memory serve`: Panel's server with a ready-made page, a health check, quiet logs."""

import logging
import os
import re
import threading
from pathlib import Path
from typing import Any

from tornado.ioloop import PeriodicCallback
from tornado.web import ErrorHandler

from ..dashboard.lobby import lobby
from . import addresses, routes
from .bokeh_internals import override_routes
from .panel_internals import build_server
from .startup import check_settings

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


def _exit_with_input() -> None:
    """For `show`, whose script or notebook may be killed without a chance to stop us.

    On Windows a library that looks at standard input as it loads would hang while we read from it,
    so the pipe moves to another descriptor first.
    """
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=lambda: (os.read(pipe, 1), os._exit(0)), daemon=True).start()


def _build(address: str, port: int, prefix: str, origins: list[str]) -> Any:
    addresses.require_free(address, port)  # before the long wait for the engine
    return build_server(
        Path(__file__).parents[1],
        port=port,
        address=address,
        prefix=prefix,
        websocket_origin=origins or None,
        location=False,
        http_server_kwargs={"max_body_size": _MAX_BODY_BYTES},
    )


def serve(address: str, port: int, prefix: str, origins: list[str]) -> None:
    if for_show := os.environ.get("CM_END_WITH_INPUT"):
        _exit_with_input()
    _configure_logs()
    addresses.listening_on = address = address.strip("[]")
    root = re.escape(prefix := f"/{prefix.strip('/')}".rstrip("/"))
    check_settings()
    try:
        server = _build(address, port, prefix, origins)
    except OSError as error:
        place = f"{addresses.in_url(address)}:{port}"
        raise ValueError(f"cannot serve on {place}: {error.strerror or error}") from None
    override_routes(
        server,
        [
            (f"(?:{root})?/healthz", routes.HealthHandler),
            (f"{root}/app", routes.PageHandler),
            # Each of these would build a Bokeh session, which the page has no use for.
            (f"{root}/app/(?:ws|metadata|autoload.js)", ErrorHandler, {"status_code": 404}),
        ],
    )
    server.start()
    PeriodicCallback(lobby().forget_old_runs, 60_000).start()
    url = f"http://{addresses.own_address()}:{server.port}{prefix}/app"
    log.info("Collective Memory is running at %s", url)
    for host in addresses.reachable()[:1]:
        log.info("A class on this network joins at http://%s:%d%s/join", host, server.port, prefix)
    if for_show:
        print(url, flush=True)
    server.io_loop.start()
