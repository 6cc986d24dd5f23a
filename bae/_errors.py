"""How the Bethe side reports that it has no trustworthy answer."""


class ConvergenceError(RuntimeError):
    """The roots, or a limit taken of them, did not reach the accuracy asked for."""


class RangeError(ValueError):
    """The input is valid, but lies outside the range that this solver serves."""
