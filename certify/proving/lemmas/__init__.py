"""Lemmas: statements that are tested, checked within bounds and, given their steps, proved."""
