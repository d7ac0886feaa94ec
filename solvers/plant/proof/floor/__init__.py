"""The CP-SAT model of a plant with floor rules. Each family of rules has a file."""
