"""Words for pages that lack them, as invisible text.

A page's ink is taken apart into marks: first its filled shapes, then the blots in a picture of it.
Marks are chained into lines, and each line is drawn alone, upright and black on white, for the engine.
"""
