"""The floor rules in plain code: people, tools, transfer batches, ovens, materials and limits."""
