"""The values that requests are made of, their limits and their faults."""
