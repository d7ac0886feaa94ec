"""`taktline solve`."""
