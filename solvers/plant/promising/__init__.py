"""When new jobs could be done, beside a plan that stands. It is all plain code, and needs no kernel."""
