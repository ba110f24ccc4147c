"""Each of these fails when a library has moved what the module of the same name leans on."""

import inspect

from bokeh.server import tornado as bokeh_tornado
from bokeh.server import urls
from bokeh.server.server import BaseServer
from panel.io import server as panel_server
from tornado.websocket import WebSocketProtocol13

from collective_memory.app.server import bokeh_internals, panel_internals


def test_bokeh_internals():
    assert bokeh_tornado.per_app_patterns is urls.per_app_patterns
    assert bokeh_tornado.toplevel_patterns is urls.toplevel_patterns
    assert {"prefix", "websocket_origins"} <= set(dir(bokeh_tornado.BokehTornado))
    assert "self._tornado =" in inspect.getsource(BaseServer.__init__)
    assert b"embed_item" in bokeh_internals.bokeh_script()


def test_panel_internals(tmp_path):
    (tmp_path / "main.py").touch()
    (tmp_path / "app_hooks.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    panel_internals.build_single_handler_application(tmp_path)
    assert (tmp_path / "ran").exists()
    assert {"location", "websocket_origin"} <= set(
        inspect.signature(panel_server.get_server).parameters
    )


def test_tornado_internals():
    assert "self.stream =" in inspect.getsource(WebSocketProtocol13._accept_connection)
