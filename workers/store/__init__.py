"""Where runs are kept and queued."""
