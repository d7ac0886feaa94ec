"""The fixed ways to write a name, a unit, a day or a yes. They say nothing of what a column holds."""
