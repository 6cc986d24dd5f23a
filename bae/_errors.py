"""How the Bethe side reports that it has no trustworthy answer."""


class ConvergenceError(RuntimeError):
    """The roots, or a limit taken of them, did not reach the accuracy asked for.

    The message names a remedy.

    Examples
    --------
    >>> import bae
    >>> bae.solve(8, 1, [0, 0], max_steps=1)
    Traceback (most recent call last):
    bae._errors.ConvergenceError: the continuation in β ran out of steps; raise max_steps
    """


class RangeError(ValueError):
    """The input is valid, but lies outside the range that this solver serves.

    It is a `ValueError`. Catch it to turn to another method, such as those of `nlie`.

    Examples
    --------
    >>> import bae
    >>> bae.extrapolate(0.001, [0, 0])
    Traceback (most recent call last):
    bae._errors.RangeError: T must be at least 0.01 for the limit N -> infinity, got 0.001
    """
