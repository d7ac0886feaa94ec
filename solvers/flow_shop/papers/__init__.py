"""The methods of the source papers."""
