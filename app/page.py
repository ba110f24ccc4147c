"""A visitor's page: a Panel template and the bridge to the browser.

It is cheap on purpose. The society and its thread come only when a browser connects and says hello.
"""

import gc
from functools import cache

import panel as pn
from bokeh.document import Document

from ..core.live.frame import capture
from ..core.live.session import Session
from ..core.model.parameters import Parameters
from ..core.scenarios.scenario import Scenario
from .bridge import Bridge
from .hosting.lobby import lobby
from .views.markup import page_template
from .visit import Visit


def build_page(document: Document | None) -> None:
    if document is None:
        raise RuntimeError("start the dashboard with: panel serve app")
    template = pn.Template(page_template())
    # No Location: it would parse the query itself, and leave a blank page on odd values.
    template.server_doc(document, title="Collective Memory", location=False)
    # The page reconnects by itself, in a way that outlasts the session and its token.
    document.config.reconnect_session = False
    document.config.notify_connection_status = False
    bridge = Bridge(name="bridge")
    document.add_root(bridge)
    Visit(document, bridge, lobby())


@cache
def warm_up() -> None:
    """Compile every kernel and fill every cache, so that no visitor waits for them."""
    session = Session(lobby().limits)
    session.advance(100)
    capture(session, 0)
    Scenario(Parameters(n_agents=2000), duration=5).run()
    page_template()
    gc.collect()
    gc.freeze()  # Bokeh collects after each visit; the libraries' objects need no second look
