"""The search of every instance up to a size."""
