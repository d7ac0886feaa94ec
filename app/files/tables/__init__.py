"""Step 2: from rows of cells to tables whose columns have roles."""
