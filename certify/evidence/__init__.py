"""Certificate files and their independent verifier."""
