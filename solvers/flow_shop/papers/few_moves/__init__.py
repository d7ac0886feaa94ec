"""Miretsky's searches among the sequences that a few moved jobs reach."""
