"""What rewritten code calls: branches, collections whose entries are conditional, and known functions."""
