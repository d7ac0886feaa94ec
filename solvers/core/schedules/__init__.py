"""A problem in ticks, the check of its schedules, and the Result."""
