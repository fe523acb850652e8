"""Audits of published proofs: one package per paper, found through entry points."""
