"""The one table that maps PDF-shaped values to Mars XML and back.

`protocols`, `bindings`, `binding_shorthand`, `scalars`, `records` and `streams` are its vocabulary, and the
others are the table by topic. Each entry gives a PDF key and a binding, which says how the value lies in XML.
A key that the table does not name, or a value that does not fit its binding, travels as extension data
(Mars §21.1), so nothing is lost.

Elements of the Mars namespace have plain tags here; `read` and `write` take the namespace off and put it on.
"""
