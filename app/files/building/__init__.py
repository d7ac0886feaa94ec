"""From the tables that a profile maps to a request. It imports no word list and no guess."""
