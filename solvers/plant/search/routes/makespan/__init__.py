"""Quicker searches for routes where only the makespan counts, with no calendars and no changeovers."""
