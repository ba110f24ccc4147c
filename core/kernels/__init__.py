"""Compiled functions of plain arrays. They check nothing: their callers do."""
