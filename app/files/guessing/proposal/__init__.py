"""Writes the guess down as a profile, with what it assumes and what it must ask."""
