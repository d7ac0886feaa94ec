"""The rules of timing and the objective, in plain code."""
