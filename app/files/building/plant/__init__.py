"""Builds a plant from its tables. `request.from_tables` is the way in."""
