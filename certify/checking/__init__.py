"""Obligations, sweeps, lemmas, gadgets and audits."""
