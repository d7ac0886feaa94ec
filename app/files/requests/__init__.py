"""Step 3: from tables with roles to a request."""
