"""All that leans on private parts of Bokeh's server.

`panel serve` has no option for an app's own routes, and a frame through a Bokeh session would cost
ten times as much as on a plain socket. So ours join Bokeh's lists, and follow its rules.
"""

from typing import Any

from bokeh.server.urls import per_app_patterns, toplevel_patterns
from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from bokeh.settings import settings
from bokeh.util.paths import bokehjs_path
from tornado.web import HTTPError, RequestHandler


class Route(RequestHandler):
    application: Any

    def initialize(self, **_: object) -> None:
        """Bokeh hands each route its context, which ours do not need."""

    @property
    def prefix(self) -> str:
        return str(self.application.prefix)

    def allows_origin(self, host: str) -> bool:
        allowed = settings.allowed_ws_origin() or self.application.websocket_origins
        return check_allowlist(host, allowed)


class RouteBehindLogin(Route, AuthRequestHandler):
    async def prepare(self) -> None:
        await super().prepare()  # type: ignore[no-untyped-call]
        if not self.current_user:  # if Panel was told to ask for a login
            raise HTTPError(403)


def add_routes(at_root: list[Any], under_app: list[Any]) -> None:
    """Before the server is built. They come ahead of Bokeh's own."""
    toplevel_patterns[:0], per_app_patterns[:0] = at_root, under_app


def override_routes(server: Any, routes: list[Any]) -> None:
    """On a server that has been built."""
    server._tornado.add_handlers(".*", routes)


def bokeh_script() -> bytes:
    """Its core only: a third of what Panel would load."""
    return (bokehjs_path() / "js" / "bokeh.min.js").read_bytes()
