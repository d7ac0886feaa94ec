"""The quicker kernels for a plain line with changeovers, where only the makespan counts."""
