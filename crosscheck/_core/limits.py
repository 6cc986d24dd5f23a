"""The largest sweep, which is also the longest file that can be compared."""

MAX_POINTS = 100_000


def require_points(count: int) -> None:
    if not 1 <= count <= MAX_POINTS:
        raise ValueError(f"there must be 1 to {MAX_POINTS:,} points; got {count:,}")
