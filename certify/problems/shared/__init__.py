"""What several problems have in common: field checks, graphs, arithmetic and drawings."""
