"""Deciding whether code may run on traced values: all that it can reach must be on a list."""
