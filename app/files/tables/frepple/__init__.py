"""Joins the sheets of a frePPLe model into those that we read. `sheets.in_our_terms` is the way in."""
