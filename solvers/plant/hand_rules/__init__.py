"""The plans that a planner would make by hand, which every Result is compared with."""
