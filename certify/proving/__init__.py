"""Statements at every size: lemmas and algebra."""
