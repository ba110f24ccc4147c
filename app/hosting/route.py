"""What all of our routes need in order to be served by Bokeh."""

from tornado.web import RequestHandler


class Route(RequestHandler):
    def initialize(self, **_: object) -> None:
        """Bokeh hands each route its context, which ours do not need."""
