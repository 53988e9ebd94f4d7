"""Pages on sheets of paper: paper sizes, scaling and N-up."""
