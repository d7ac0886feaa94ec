"""The parts of the Result that only a plant has."""
