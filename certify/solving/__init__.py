"""The one place that drives Z3."""
