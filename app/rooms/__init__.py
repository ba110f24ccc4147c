"""Rooms: one teacher, and many light seats that follow, predict and answer."""
