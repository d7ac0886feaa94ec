"""The permutation flow shop, Fm | prmu | Cmax. Private."""
