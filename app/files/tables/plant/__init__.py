"""The roles of the columns in the tables that only a plant can hold."""
