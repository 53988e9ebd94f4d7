"""Filter effects (Filter Effects 1, SVG 1.1 §15).

`elements` and `functions` turn the filter property into a graph of `Step`s. `rendering` keeps as vectors what
the graph only lays on top, and computes the rest on a `Grid` of pixels. The other modules are the operations.
"""
