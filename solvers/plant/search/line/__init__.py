"""Searches for plants with one order of the jobs."""
