"""The general search, which knows every rule. `floor/builder.py` of the plant is its plain twin."""
