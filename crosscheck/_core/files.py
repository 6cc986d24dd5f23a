"""Result files: self-describing, strict JSON, and never left half written."""

from __future__ import annotations

import json
import math
import numbers
import os
import platform
import secrets
import stat
from collections.abc import Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

HAMILTONIAN = "H = Σ_j P_{j,j+1} − Σ_j Σ_α μ_α n_{j,α}, with k_B = 1 and all quantities per site"

MAX_RESULT_BYTES = 256 * 2**20

_PACKAGES = ("qtm-suite", "numpy", "scipy", "mpmath", "gmpy2", "python-flint")


def envelope(schema: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """What every result file starts with."""
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            versions[package] = "unknown"
    return {
        "schema": schema,
        "parameters": plain(parameters),
        "hamiltonian": HAMILTONIAN,
        "versions": versions,
    }


def plain(value: Any) -> Any:
    """`value` as it reads back from JSON: arrays and tuples are lists, NaN and ±inf are None."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return plain(listed)
    raise TypeError(f"a {type(value).__name__} has no JSON form; give a float or a decimal string")


def json_text(document: Any, *, indent: int | None = 1) -> str:
    """Strict JSON. It is pure ASCII, so it survives any terminal and any code page."""
    return json.dumps(plain(document), indent=indent, allow_nan=False) + "\n"


def draft_in(folder: Path) -> Path:
    return folder / f".qtm-{secrets.token_hex(6)}.part"


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as the file system has permissions, and the user may give a file away."""
    status = old.stat()
    if hasattr(os, "chown"):
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
    with suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode))


def write_whole(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Write beside `path`, then rename: a reader sees the old file or the new, never a part."""
    raw = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    if Path(path).exists() and not Path(path).is_file():
        # Renaming would replace a pipe or a device instead of writing to it.
        Path(path).write_bytes(raw)
        return
    target = Path(path).resolve()
    draft = draft_in(target.parent)
    try:
        with draft.open("xb") as file:
            if target.exists():
                _copy_permissions(target, draft)
            file.write(raw)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        draft.unlink(missing_ok=True)


def require_writable(folder: str | os.PathLike[str], *names: str) -> None:
    """Create `folder`, and raise ValueError unless the files `names` can be written in it."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        # One attempt: on Windows, tempfile takes a refusal for a clash of names and tries again.
        (probe := draft_in(Path(folder))).touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise ValueError(f"cannot write to the folder {folder}: {cause}") from error
    for name in names:
        if Path(folder, name).is_dir():
            raise ValueError(f"cannot write {Path(folder, name)}: it is a folder")


def read_result(path: str | os.PathLike[str], schema: str, *others: str) -> dict[str, Any]:
    """The result file at `path`, which must have one of the schemas given."""
    try:
        with open(path, "rb") as file:
            raw = file.read(MAX_RESULT_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from error
    if len(raw) > MAX_RESULT_BYTES:
        raise ValueError(f"{path} is larger than the limit of {MAX_RESULT_BYTES >> 20} MB")
    try:
        document = json.loads(raw)
    except json.JSONDecodeError as error:
        where = f"{error.msg.removesuffix(' at')} at line {error.lineno}"
        raise ValueError(f"{path} is truncated or is not JSON ({where})") from error
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not a JSON result file") from error
    found = document.get("schema") if isinstance(document, dict) else None
    if not isinstance(found, str) or not found.startswith("qtm-suite/"):
        raise ValueError(f"{path} is not a qtm-suite result file: it has no qtm-suite schema")
    if found not in (schema, *others):
        raise ValueError(
            f"{path} has the schema {found[:60]!r}, but {' or '.join((schema, *others))} is needed"
        )
    return document
