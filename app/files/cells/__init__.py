"""From bytes to rows of typed cells."""
