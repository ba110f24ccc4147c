"""The front door of `collective-memory serve`, which builds no page for anybody."""

import gzip
import logging
from functools import cache
from typing import Any

from tornado.web import RequestHandler

from ..views.markup import page_html, seat_page, waiting_page
from .files import write_compressed
from .lobby import lobby
from .route import Route

log = logging.getLogger(__name__)

VISITOR_COOKIE = "cm_visitor"

# The root, and the page's address as it gets typed, or pasted with the end of a sentence.
NEAR_MISSES = r"/*(?i:app)?/*(?:index\.html?)?(?:[.,;:!)]|%20)*"


@cache
def _compressed(html: str) -> bytes:
    return gzip.compress(html.encode(), mtime=0)


class PageHandler(RequestHandler):
    """The page is the same for everyone, so a burst of requests costs next to nothing."""

    def get(self) -> None:
        if lobby().has_room(self.get_cookie(VISITOR_COOKIE) or ""):
            self.set_header("Cache-Control", "no-cache")  # it names the scripts' version
            write_compressed(self, _compressed(page_html()))
        else:
            log.info("refused: full with %d visitors", lobby().visitors)
            self.set_status(503)
            self.set_header("Cache-Control", "no-store")
            self.set_header("Retry-After", "10")
            self.write(waiting_page())

    head = get


class JoinHandler(Route):
    """A seat takes no visitor's place, so this page is never refused."""

    def get(self, slash: str) -> None:
        if slash:
            self.redirect(f"../join?{self.request.query}".removesuffix("?"))
        else:
            self.set_header("Cache-Control", "no-cache")
            write_compressed(self, _compressed(seat_page()))

    head = get


class HealthHandler(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"visitors": lobby().visitors, "room": lobby().has_room()})


class HomeHandler(Route):
    def get(self) -> None:
        """Relative, and with the query kept, so that links work behind any proxy."""
        application: Any = self.application
        below = self.request.path.removeprefix(application.prefix)
        way = "../" * (below.count("/") - 1) if below else f"{application.prefix.split('/')[-1]}/"
        self.redirect(f"{way}app?{self.request.query}".removesuffix("?"))

    head = get
