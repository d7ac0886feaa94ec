"""The exports of a plant, which answer a planner: what is late, why, and what has changed."""
