"""Guesses the roles of the columns of a list."""
