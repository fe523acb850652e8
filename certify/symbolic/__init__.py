"""Traced values, and the terms and clauses that they turn into."""
