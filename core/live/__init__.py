"""A society that runs in real time, for one visitor. Nothing here knows of the page."""
