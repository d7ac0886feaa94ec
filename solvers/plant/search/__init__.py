"""The searches for good plans. Kernels begin here."""
