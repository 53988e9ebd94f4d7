"""Rewrites that writers share: each turns a feature of the model into plainer ones that look the same."""
