"""Guesses where the tables of a sheet are, and which way they run."""
