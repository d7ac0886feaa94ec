"""What a profile says, and how it is laid over the cells of files."""
