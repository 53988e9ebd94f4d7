"""Times the `fixedpage` command on documents that it generates. See docs/performance.md."""
