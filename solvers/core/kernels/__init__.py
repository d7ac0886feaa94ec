"""What compiled code is written with: the decorators, vectors, atomics and random numbers."""
