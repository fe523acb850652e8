"""The search past the exhaustive bound."""
