"""First circuits, one file for each idea."""
