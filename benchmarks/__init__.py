"""Speed and growth, measured as ratios within one run."""
