"""Runs once per page. app_hooks.py has already made the package importable."""

from bokeh.io import curdoc

from collective_memory.app.page import build_page

build_page(curdoc())
