"""`make bench`, or python -m benchmarks [speed] [growth]. The tables are Markdown."""

import os
import sys
from importlib import import_module

if __name__ == "__main__":
    # Every side of every ratio gets one thread. Child processes inherit this.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    for name in sys.argv[1:] or ("speed", "growth"):
        import_module(f"benchmarks.{name}").main()
