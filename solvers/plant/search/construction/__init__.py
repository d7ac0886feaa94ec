"""First plans, by a priority rule."""
