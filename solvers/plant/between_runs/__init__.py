"""From one run of a plant to another: the schedule that the next starts from, and their comparison."""
