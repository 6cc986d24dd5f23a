"""From a model and points to exact values with errors."""
