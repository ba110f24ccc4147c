"""The society as a Panel component, for notebooks and for apps of one's own."""
