"""Guesses the roles that only a plant has."""
