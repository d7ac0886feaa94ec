"""Searches for plants whose jobs have routes, or wait for their parts."""
