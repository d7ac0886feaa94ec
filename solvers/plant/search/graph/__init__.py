"""Annealing over operations that wait for each other: routes, and lines with one order of the jobs."""
