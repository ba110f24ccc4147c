"""The line to one page: a snapshot once, and then only what has changed and is in sight."""
