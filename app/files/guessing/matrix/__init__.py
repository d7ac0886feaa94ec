"""Guesses which columns of a table of jobs against machines are machines."""
