"""Runs once per page. app_hooks.py has already made the package importable."""

import panel as pn

from collective_memory.app.server.startup import build_page

build_page(pn.state.curdoc)
