"""Reductions between Karp's 21 problems and their relatives."""
