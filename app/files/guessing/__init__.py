"""Proposes a profile for files that come without one. `attempt.Attempt` is the way in."""
