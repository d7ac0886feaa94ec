"""Step 1: from bytes to rows of typed cells."""
