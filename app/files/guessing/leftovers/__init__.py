"""Asks or warns about what the guess has left out."""
