"""From JSON to a checked request."""
