"""The scenario type, and its forms: files, links, presets and lessons."""
