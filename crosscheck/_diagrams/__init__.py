"""The results and figures of `qtm roots` and `qtm fields`."""
