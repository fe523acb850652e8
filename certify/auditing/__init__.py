"""A paper's claims, its gadgets, and their results."""
