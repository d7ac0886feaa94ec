"""Models for the other solvers that we measure against."""
