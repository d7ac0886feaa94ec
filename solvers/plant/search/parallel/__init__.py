"""Annealing for plants in which each job is one operation, and no job waits for another."""
