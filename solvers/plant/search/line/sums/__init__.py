"""The beam for a plain line whose cost is a sum over its jobs."""
