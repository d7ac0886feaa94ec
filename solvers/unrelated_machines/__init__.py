"""Unrelated machines with downtime, Rm | unavailability | Cmax. Private."""
