"""Gadgets, translators and families of instances that several reductions are built from."""
