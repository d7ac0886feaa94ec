"""`taktline serve`, `api` and `worker`."""
