"""Values from an independent prototype; the file's `origin` says how each group was obtained."""

import json
from pathlib import Path

REFERENCE = json.loads(Path(__file__).with_name("reference-values.json").read_text("utf-8"))
