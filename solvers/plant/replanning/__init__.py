"""What an initial schedule fixes, and what it leaves to decide."""
