"""Text: from characters (`content`) by way of `shaping` and `layout` to nodes (`drawing`)."""
