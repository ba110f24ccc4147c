"""The page: a Panel template that is the same for everyone, and the routes that it relies on.

It is cheap on purpose. The society and its thread come only when a browser connects and says hello.
"""

import logging
import sys
from contextlib import suppress
from functools import cache

import jinja2
import panel as pn
from bokeh.document import Document

from ...core.live.warm_up import warm_up
from ...core.scenarios.lessons import lessons, skipped_lessons
from ...core.scenarios.presets import opening_scenario
from ..dashboard.lobby import lobby
from . import routes
from .addresses import trusted_proxies
from .bokeh_internals import add_routes
from .dashboard_socket import DashboardSocket
from .pages import page_html
from .seat_socket import SeatSocket
from .static_files import FileHandler

log = logging.getLogger(__name__)


def build_page(document: Document | None) -> None:
    if document is None:
        raise RuntimeError("start the dashboard with: panel serve app")
    # Panel renders the template, and must take nothing in a lesson's text for a blank.
    template = jinja2.Environment().from_string("{{ html }}", {"html": page_html()})
    # No Location: it would parse the query itself, and leave a blank page on odd values.
    pn.Template(template).server_doc(document, title="Collective Memory", location=False)


def _allow_many_sockets() -> None:
    """Many systems start a process with room for 256 or 1,024 open files."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 3 * lobby().limits.max_connecting + 256
        with suppress(ValueError, OSError):
            allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, allowed), hard))


def check_settings() -> None:
    """Raises for a bad CM_ variable."""
    trusted_proxies()
    lessons()
    lobby().limits.check_scenario(opening_scenario())


@cache
def prepare() -> None:
    """Before the server is built: add our routes, and compile and cache all that a visit needs."""
    add_routes(
        at_root=[
            (routes.NEAR_MISSES, routes.HomeHandler),
            (r"/(?i:(join|story))(/?)", routes.LightPageHandler),
            (r"/(notes|sheet)", routes.HandoutHandler),
        ],
        under_app=[
            ("/", routes.HomeHandler),
            ("/stream", DashboardSocket),
            ("/seat", SeatSocket),
            (r"/files/(\w+)/(.+)", FileHandler),
        ],
    )
    check_settings()
    for mistake in skipped_lessons():
        log.warning("A lesson was skipped. %s", mistake)
    _allow_many_sockets()
    warm_up()
    page_html()
    sys.setswitchinterval(0.0005)  # or one long export delays every call of every other thread
