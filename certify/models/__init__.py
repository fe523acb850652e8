"""Models of variables, constraints and an objective, and the adapters that read them from other libraries."""
