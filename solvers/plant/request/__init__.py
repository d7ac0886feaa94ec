"""From the fields of a request to a shop in ticks, or to its faults."""
