"""Tables with a job's whole route along one row, stacked to a row for each operation."""
