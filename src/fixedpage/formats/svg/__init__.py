"""SVG and SVG Print: `read`, `write` and `check`."""
