"""Saved results become figures, and figures a PDF. Internal: `qtm report` is the way in."""
