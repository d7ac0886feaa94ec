"""Branch and bound that fixes jobs at the two ends of the sequence."""
