"""The plant's benchmarks, each a command."""
