"""Speed, measured as ratios to baselines in the same run. pytest collects nothing here."""
