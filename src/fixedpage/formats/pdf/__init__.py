"""PDF, the bridge between the other formats."""
