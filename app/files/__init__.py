"""Reads planners' spreadsheets and benchmark files into requests. `reader.read` is the way in."""
