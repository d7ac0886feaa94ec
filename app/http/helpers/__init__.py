"""The processes that do the costly work of requests, and how callers share them."""
