"""The XHTML in a foreignObject element, as diagram editors use it for labels. It is no browser.

`box_tree` makes `boxes` of the elements, with their `styles`. `layout` sizes and places them, with the help
of `paragraphs`, `flex` and `tables`, and gives `fragments` that can be painted.
"""
