"""Pieces that several reductions use."""
