"""Algorithms A and A1 of Zgurovsky, Pavlov and Khalus."""
