"""Examine random points. The exit status is 1 if any has a fault."""

import argparse
import json
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from crosscheck._core.parallel import completed, open_executor
from tests.campaign.run import counted, examined, kind_at, summary


def _options(arguments):
    parser = argparse.ArgumentParser(prog="python -m tests.campaign", description=__doc__)
    add = parser.add_argument
    add("--points", type=int, default=10_500, help="how many (default: %(default)s)")
    add("--seed", type=int, default=40)
    add("--workers", type=int, default=2)
    add("--only", default="", metavar="PREFIX", help="those of the points whose kind starts so")
    add("--index", type=int, help="only this point, in this process and without the log")
    add("--log", type=Path, default=Path("reports/latest/campaign.jsonl"), help="a line a point")
    add("--resume", action="store_true", help="keep the points in the log that have no fault")
    add("--read", action="store_true", help="only print what the log holds")
    return parser.parse_args(arguments)


def _logged(path, seed):
    """The last record of each index. A run that was cut off may have left half a line."""
    records = {}
    for line in path.read_text().splitlines() if path.exists() else ():
        with suppress(json.JSONDecodeError):
            if (record := json.loads(line))["seed"] == seed:
                records[record["index"]] = record
    return records


def _show(record, even_if_sound=False):
    if record["faults"] or even_if_sound:
        lines = (f"\n    {fault}: {text}" for fault, text in record["faults"])
        print(f"{record['index']} {record['kind']} {record['point']}{''.join(lines)}", flush=True)


def _run(options):
    records = _logged(options.log, options.seed) if options.resume else {}
    pending = [
        index
        for index in range(options.points)
        if (index not in records or records[index]["faults"])
        and kind_at(options.seed, index).startswith(options.only)
    ]
    options.log.parent.mkdir(parents=True, exist_ok=True)
    with (
        options.log.open("a" if options.resume else "w") as log,
        open_executor(options.workers, None) as executor,
    ):
        for _, record in completed(partial(examined, options.seed), pending, executor):
            if isinstance(record, Exception):
                raise record
            records[record["index"]] = record
            # The break comes first, to end whatever a run that was cut off left.
            print("\n" + json.dumps(record), end="", file=log, flush=True)
            _show(record)
    return list(records.values())


def main(arguments=None):
    options = _options(arguments)
    if options.index is not None:
        records = [examined(options.seed, options.index)]
        _show(records[0], even_if_sound=True)
    elif options.read:
        records = list(_logged(options.log, options.seed).values())
        for record in records:
            _show(record)
    else:
        records = _run(options)
    print(summary(records))
    return int(not records or bool(counted(records)))


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(main())
