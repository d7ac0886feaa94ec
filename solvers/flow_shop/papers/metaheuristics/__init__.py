"""Algorithms A1 to A6 of Prilutsky and Vlasov, and their combination."""
