"""Problems, solution spaces, reductions and verdicts."""
