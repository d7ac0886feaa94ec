"""One machine with deadlines: the latest start, then the least total earliness. Private."""
