"""Experiments: independent jobs, and what their results add up to."""
