"""The algorithms that share their time between the proofs and the heuristics."""
