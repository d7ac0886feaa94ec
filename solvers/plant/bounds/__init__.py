"""Bounds on the value of any plan."""
