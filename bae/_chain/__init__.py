"""The Bethe roots of the chain itself, not of its QTM: the lowest level of a sector."""
