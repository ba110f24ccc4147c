"""Rooms: one host, and many light seats that follow, predict and answer."""
