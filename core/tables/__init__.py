"""Files of answers, turned into items. Nothing here knows of scenarios."""
