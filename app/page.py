"""The page: a Panel template that is the same for everyone, and the routes that it relies on.

It is cheap on purpose. The society and its thread come only when a browser connects and says hello.
"""

import gc
import sys
from contextlib import suppress
from functools import cache

import jinja2
import panel as pn
from bokeh.document import Document
from bokeh.server.urls import per_app_patterns, toplevel_patterns

from ..core.live.runner import Progress
from ..core.live.session import Session
from ..core.live.sight import PARTS, Sight
from ..core.model.parameters import Parameters
from ..core.scenarios.presets import opening_scenario
from ..core.scenarios.scenario import Scenario
from .hosting import gate
from .hosting.files import FileHandler
from .hosting.lobby import lobby
from .rooms.socket import SeatHandler
from .stream.feed import Feed
from .stream.socket import StreamHandler
from .views.markup import page_html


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
        wanted = 2 * (lobby().limits.max_seats + lobby().limits.max_visitors) + 256
        with suppress(ValueError, OSError):
            allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, allowed), hard))


@cache
def prepare() -> None:
    """Before the server is built: add our routes, and compile and cache all that a visit needs."""
    # Plain `panel serve` has no option for an app's own routes. Panel adds its own to these lists.
    per_app_patterns.extend([(r"/stream", StreamHandler), (r"/files/(\w+)/(.+)", FileHandler)])
    per_app_patterns.insert(0, ("/", gate.HomeHandler))
    per_app_patterns.append(("/seat", SeatHandler))
    toplevel_patterns.insert(0, (r"/(?i:join)(/?)", gate.JoinHandler))
    toplevel_patterns.insert(0, (gate.NEAR_MISSES, gate.HomeHandler))
    lobby().limits.check_scenario(opening_scenario())
    _allow_many_sockets()
    session, feed = Session(lobby().limits), Feed()
    feed.look(Sight(frozenset(PARTS)))
    session.advance(100)
    feed.packet(session, Progress(1, 0, 0))
    Scenario(Parameters(n_agents=2000), duration=5).run()
    page_html()
    sys.setswitchinterval(0.0005)  # or one long export delays every call of every other thread
    gc.collect()
    gc.freeze()  # Bokeh collects after each page; the libraries' objects need no second look
