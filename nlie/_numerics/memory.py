"""One store for all large matrices, so that together they stay within a fixed memory."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from threading import Lock
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache, cached
from cachetools.keys import hashkey

STORE_BYTES = 420e6
"""With the work space of their assembly, and the iterates, a process then stays under 1 GB."""

_WORK_BYTES = 16_000_000  # The temporary arrays of a batch take less than twice this.

_STORE: LRUCache[Any, Any] = LRUCache(STORE_BYTES, lambda value: value.nbytes)
_LOCK = Lock()
_Kept = TypeVar("_Kept")


def kept(build: Callable[..., _Kept]) -> Callable[..., _Kept]:
    """`build`, with its results remembered while there is room. They must have `nbytes`."""
    return cached(_STORE, partial(hashkey, build), _LOCK)(build)


def make_room(nbytes: float) -> None:
    """Forget old matrices before new ones of this size are built, not after."""
    with _LOCK:
        while _STORE and _STORE.currsize + nbytes > STORE_BYTES:
            _STORE.popitem()


def retain_work_space() -> None:
    """Spare a curve the page faults of its temporary arrays, which take a sixth of its time.

    The GNU C library returns free memory to the system once there is twice as much as the largest
    block that it has ever freed. So one large block is freed here, without being touched.
    """
    np.empty(_WORK_BYTES, dtype=np.uint8)
