"""A beam over sets of jobs, which is exact once it is wide enough."""
