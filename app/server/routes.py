"""The plain HTTP routes. None builds a page for anybody."""

import logging
from functools import cache

from tornado.web import RequestHandler

from ...core.scenarios.lessons import lessons
from ..dashboard.lobby import lobby
from .bokeh_internals import Route
from .message_socket import MessageSocket
from .pages import handout_page, page_html, seat_page, story_page, waiting_page
from .static_files import compress, write_compressed

log = logging.getLogger(__name__)

VISITOR_COOKIE = "cm_visitor"

# The root, and the page's address as it gets typed, or pasted with the end of a sentence.
NEAR_MISSES = r"/*(?i:app)?/*(?:index\.html?)?(?:[.,;:!)]|%20)*"


@cache
def _compressed(html: str) -> bytes:
    return compress(html.encode())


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


class LightPageHandler(Route):
    """The story and a seat's page are never refused: each finds out by its socket."""

    def get(self, name: str, slash: str) -> None:
        if slash:
            self.redirect(f"../{name}?{self.request.query}".removesuffix("?"))
        else:
            self.set_header("Cache-Control", "no-cache")
            page = story_page() if name.lower() == "story" else seat_page()
            write_compressed(self, _compressed(page))

    head = get


class HandoutHandler(Route):
    """A lesson's notes for the teacher, or its sheet for the students."""

    def get(self, kind: str) -> None:
        if (name := self.get_query_argument("lesson", "")) in lessons():
            self.set_header("Cache-Control", "no-cache")
            write_compressed(self, _compressed(handout_page(name, kind == "notes")))
        else:
            self.redirect("app?open=lessons")


class HealthHandler(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        counts = {"visitors": lobby().visitors, "connecting": len(MessageSocket.silent)}
        self.write(counts | {"room": lobby().has_room()})


class HomeHandler(Route):
    def get(self) -> None:
        """Relative, and with the query kept, so that links work behind any proxy."""
        below = self.request.path.removeprefix(self.prefix)
        way = "../" * (below.count("/") - 1) if below else f"{self.prefix.split('/')[-1]}/"
        self.redirect(f"{way}app?{self.request.query}".removesuffix("?"))

    head = get
