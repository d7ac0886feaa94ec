"""Guesses what each table holds, and which tables belong together."""
