"""Checking one reduction on instances."""
