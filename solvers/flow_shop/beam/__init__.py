"""Beam search from both ends of the sequence."""
