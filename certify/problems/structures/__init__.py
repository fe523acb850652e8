"""Graphs, formulas, set systems and number lists, and the mathematics that problems on them share."""
