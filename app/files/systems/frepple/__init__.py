"""Joins the sheets of a frePPLe model into those of a plant. `sheets.adapted` is the way in."""
