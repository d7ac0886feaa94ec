"""What the three problems share. Private."""
