"""A viewer in one HTML file. `write.py` assembles it, and `assets/` holds its markup, style and scripts."""
