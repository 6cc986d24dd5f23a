"""A file that only one run at a time may read, write or delete."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, SoftFileLease, Timeout

from crosscheck._core.files import draft_in, require_writable

# What `flock` answers on the file systems of clusters that have no locks.
_NO_FLOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP)
# A lease that nobody renews for this long is that of a run which was killed on another machine.
_LEASE_SECONDS = 15.0


@dataclass(frozen=True)
class Claim:
    """A path whose lock this run holds."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)


@contextmanager
def claimed(path: str | os.PathLike[str]) -> Iterator[Claim]:
    """Holds a lock beside `path`. If the process is killed, the next run can take it."""
    if isinstance(path, Claim):
        yield path
        return
    path = Path(path)
    require_writable(path.parent, path.name)
    with suppress(FileNotFoundError):
        if not stat.S_ISREG(path.stat().st_mode):
            raise ValueError(f"{path} must be an ordinary file")
    with ExitStack() as stack:
        try:
            stack.enter_context(_flocked(path) if _has_flock(path) else _lease(path))
        except Timeout:
            raise ValueError(
                f"another run is using {path}; wait for it, or choose another file"
            ) from None
        yield Claim(path)


def _has_flock(path: Path) -> bool:
    probe = draft_in(path.resolve().parent)
    try:
        with FileLock(probe, blocking=False, fallback_to_soft=False):
            return True
    except OSError as error:
        if error.errno not in _NO_FLOCK:
            raise
        return False
    finally:
        probe.unlink(missing_ok=True)


@contextmanager
def _flocked(path: Path) -> Iterator[None]:
    beside = Path(f"{path.resolve()}.lock")
    with suppress(FileNotFoundError):  # Its holder may delete it at any moment.
        if beside.stat().st_size:
            raise ValueError(f"cannot lock {path}: {beside} is in the way")
    with FileLock(beside, blocking=False):
        try:
            yield
        finally:
            # Safe while it is held: filelock does not accept a lock on a file that is unlinked.
            with suppress(OSError):
                beside.unlink()


def _lease(path: Path) -> SoftFileLease:
    """A file that its holder keeps renewing. A dead holder on this machine is seen at once. Of
    one on another machine, only waiting for the next renewal can tell."""
    marker = f"{path.resolve()}.qtm-lease"
    return SoftFileLease(marker, lease_duration=_LEASE_SECONDS, timeout=1.5 * _LEASE_SECONDS)
