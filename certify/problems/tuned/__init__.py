"""Tuned solvers. They work on plain data, and the tests hold each against its definition."""
