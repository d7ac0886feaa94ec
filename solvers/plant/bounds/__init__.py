"""Bounds that take no search."""
