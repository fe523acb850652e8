"""Python source to formulas.

Tracing forks wherever a branch depends on the solution. Here a function's source is rewritten once, so that it
follows both sides of each branch and merges what they give. What the rewritten code cannot merge, it forks on, and
what it cannot follow at all is traced as it stands.
"""
