"""From the source of a function to code that merges its branches by calling the runtime."""
