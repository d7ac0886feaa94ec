"""The processes that solve runs, and those that keep them alive."""
