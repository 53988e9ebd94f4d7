"""`fixedpage serve`: a page for people and an HTTP API for programs. It converts nothing itself.

A request passes the `gate`, its `uploads` go to a private folder, and its fields become `options`. One of the
`workers` then runs a function of `tasks`, and `responses` sends the result. `app` joins these.
"""
