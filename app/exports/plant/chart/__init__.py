"""The Gantt chart of a plant."""
