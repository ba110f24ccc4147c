"""The front door of `collective-memory serve`: what is answered without building a page."""

import logging
import time
from collections.abc import Callable
from typing import Any

from panel.io.server import DocHandler
from tornado.web import RequestHandler

from ..views.markup import waiting_page
from .lobby import lobby

log = logging.getLogger(__name__)

BROWSER_COOKIE = "cm_browser"  # set by script, which crawlers and link previews do not run
VISITOR_COOKIE = "cm_visitor"


class Allowance:
    """A token bucket: so many a second, and so many at once."""

    def __init__(
        self, rate: float, burst: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._rate, self._burst, self._clock = rate, burst, clock
        self._left, self._checked = float(burst), clock()

    def take(self) -> bool:
        now = self._clock()
        self._left = min(self._burst, self._left + (now - self._checked) * self._rate)
        self._checked = now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class PageHandler(DocHandler):
    """Browsers have their own allowance of pages, which a burst of plain GETs cannot use up."""

    _for_anyone = Allowance(rate=1, burst=4)
    _for_browsers = Allowance(rate=5, burst=6)

    def head(self, *args: Any, **kwargs: Any) -> None:
        self.set_header("Content-Type", "text/html")

    async def get(self, *args: Any, **kwargs: Any) -> None:
        is_browser = self.get_cookie(BROWSER_COOKIE) is not None
        if not lobby().has_room(self.get_cookie(VISITOR_COOKIE) or ""):
            log.info("refused: full with %d visitors", lobby().visitors)
            self._ask_to_wait(full=True)
        elif (is_browser and self._for_browsers.take()) or self._for_anyone.take():
            await super().get(*args, **kwargs)  # type: ignore[misc]
        else:
            self._ask_to_wait(full=False)

    def _ask_to_wait(self, full: bool) -> None:
        self.set_status(503 if full else 200)
        self.set_header("Cache-Control", "no-store")
        self.set_header("Retry-After", "10" if full else "1")
        self.write(waiting_page(full))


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
