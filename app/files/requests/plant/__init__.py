"""Builds a plant from its tables. `building.from_tables` is the way in."""
