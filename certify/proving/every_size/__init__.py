"""`prove`: running the kernel on a reduction, holding its formulas to the running code, and saying what came of it."""
