"""From the fields of the floor rules to their part of a shop, or to their faults."""
