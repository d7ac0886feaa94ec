"""Readers of public instances, and generators of new ones."""
