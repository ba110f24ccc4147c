"""The `collective-memory` command: the core's subcommands, and `serve`."""

import argparse
import gc
import os
import signal
import sys
import threading
from typing import Any


def _exit_on_signals() -> None:
    """At once: there is nothing to save, since each browser keeps its own run.

    A thread waits for them, because a handler would not run while the engine compiles.
    """
    stops = signal.SIGTERM, signal.SIGINT
    signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    threading.Thread(target=lambda: (signal.sigwait(stops), os._exit(0)), daemon=True).start()


def _serve(options: argparse.Namespace) -> None:
    from ..core.model.fields import Number
    from .server.serve import serve

    port = Number(0, "Port", bounds=(0, 65535), whole=True).parse("--port", options.port)
    if options.lessons:
        os.environ["CM_LESSONS"] = options.lessons
    serve(options.address, port, options.prefix, options.allow_websocket_origin)


def _add_serve(subcommands: Any) -> None:
    serve, variable = subcommands.add_parser("serve", help="run the dashboard"), os.environ.get
    serve.set_defaults(command=_serve)
    serve.add_argument("--port", default=variable("PORT") or 5006)
    serve.add_argument(
        "--address",
        default=variable("CM_ADDRESS", "127.0.0.1"),
        help="0.0.0.0 lets other machines in (default: this one only)",
    )
    serve.add_argument("--prefix", default=variable("CM_PREFIX", ""), help="a path to serve under")
    serve.add_argument("--lessons", metavar="FOLDER", help="your own lessons, beside ours")
    serve.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=variable("CM_ORIGINS", "").split(),
        metavar="HOST[:PORT]",
        help="the public name, if a proxy does not pass on the Host header",
    )


def main() -> int:
    if sys.argv[1:2] == ["serve"] and os.name == "posix":
        _exit_on_signals()  # before the imports start threads, which would take the signals
    if sys.argv[1:2] == ["serve"]:
        gc.disable()  # until app_hooks.py has loaded everything
    from ..core import cli

    return cli.main(add_commands=_add_serve)


if __name__ == "__main__":
    sys.exit(main())
