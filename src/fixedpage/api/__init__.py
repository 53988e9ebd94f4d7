"""What `fixedpage` exports, and the command calls. Import from `fixedpage` itself: these modules may move."""
