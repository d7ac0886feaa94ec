"""heuristics_for that put one job at a time where it fits best."""
