"""Many points: runs, checkpoints, result files and plots. There is no physics here."""
