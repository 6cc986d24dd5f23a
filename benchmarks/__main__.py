"""`make bench`, or python -m benchmarks [NAME ...]. The tables are Markdown."""

import argparse
import os


def main() -> None:
    # Every side of every ratio gets one thread. This must precede numpy, and children inherit it.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    from benchmarks import finite_chains, growth, speed

    groups = {"speed": speed.TABLES, "growth": growth.TABLES, "finite": finite_chains.TABLES}
    names = [*groups, *(name for tables in groups.values() for t in tables for name in t.rows)]
    parser = argparse.ArgumentParser("python -m benchmarks", description="Time qtm-suite.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run only {', '.join(names)}")
    chosen = parser.parse_args().names
    if unknown := [name for name in chosen if name not in names]:
        parser.error(f"there is no benchmark {unknown[0]!r}: choose from {', '.join(names)}")
    for group, tables in groups.items():
        for table in tables:
            table.run(chosen if chosen and group not in chosen else table.rows)


if __name__ == "__main__":
    main()
