"""One visitor's dashboard: their place, their commands, and the frames that they are sent."""
