"""What every search has: options, a budget, a shared record and bound, and checkpoints."""
