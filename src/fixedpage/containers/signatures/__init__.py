"""XML signatures in OPC packages (ECMA-376 part 2 §12). Nothing here uses the network.

Only `create`, `keys`, `trust` and `validate` import `cryptography`.
"""
