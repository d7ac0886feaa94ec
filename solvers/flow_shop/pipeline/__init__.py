"""Algorithms by name, alone or in stages."""
