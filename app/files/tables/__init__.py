"""A table of cells, and the same table turned, stacked or joined to another."""
