"""The share of an open chain's ends in ln Z, from the Bethe roots of the QTM."""
