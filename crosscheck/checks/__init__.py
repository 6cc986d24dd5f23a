"""One file per family of claims. Internal: `crosscheck.verify` is the way in."""
