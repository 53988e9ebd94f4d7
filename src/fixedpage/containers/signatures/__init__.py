"""XML signatures in packages: those of OPC (ECMA-376 part 2 §12) and those of UCF (Mars §E.8).

Nothing here uses the network. Only `create`, `ucf_create`, `keys`, `states`, `trust` and `validate` import
`cryptography`.
"""
