"""Iterated local search for a plain plant of one machine, or of like machines."""
