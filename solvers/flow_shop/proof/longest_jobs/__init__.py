"""Branch and bound over the order of the longest jobs, which the code calls the spine."""
