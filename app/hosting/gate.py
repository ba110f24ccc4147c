"""The front door of `collective-memory serve`, which builds no page for anybody."""

import gzip
import logging
from functools import cache

from tornado.web import RequestHandler

from ..views.markup import page_html, waiting_page
from .files import write_compressed
from .lobby import lobby

log = logging.getLogger(__name__)

VISITOR_COOKIE = "cm_visitor"


@cache
def _compressed_page() -> bytes:
    return gzip.compress(page_html().encode(), mtime=0)


class PageHandler(RequestHandler):
    """The page is the same for everyone, so a burst of requests costs next to nothing."""

    def get(self) -> None:
        if lobby().has_room(self.get_cookie(VISITOR_COOKIE) or ""):
            self.set_header("Cache-Control", "no-cache")  # it names the scripts' version
            write_compressed(self, _compressed_page())
        else:
            log.info("refused: full with %d visitors", lobby().visitors)
            self.set_status(503)
            self.set_header("Cache-Control", "no-store")
            self.set_header("Retry-After", "10")
            self.write(waiting_page())

    head = get


class HealthHandler(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"visitors": lobby().visitors, "room": lobby().has_room()})


class HomeHandler(RequestHandler):
    def get(self) -> None:
        """Relative, and with the query kept, so that links work behind any proxy."""
        path = self.request.path
        folder = "" if path.endswith("/") else f"{path.rpartition('/')[2]}/"
        self.redirect(f"{folder}app?{self.request.query}".removesuffix("?"))
