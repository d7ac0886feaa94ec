"""Runs: their store, the queue and the processes that solve them. Private to Python callers."""
