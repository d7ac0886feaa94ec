"""Improves the record by moving jobs between windows."""
