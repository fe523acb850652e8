"""Generated definitions and translators, held against brute force."""
