"""Any bytes give data or a one-line message, in bounded time and memory.

For a longer run: python -m tests.crosscheck.compare.readers.test_fuzz COUNT [SEED]
"""

import random
import sys
import tempfile
import time
import tracemalloc
import unicodedata
import warnings
from pathlib import Path

import pytest

import crosscheck
from crosscheck._compare.inputs import from_files
from crosscheck._compare.options import Options
from tests.crosscheck.compare import test_anisotropy
from tests.crosscheck.compare.readers import test_delimited, test_layouts, test_log

# Far above what any input here needs: they catch work that grows as the square of the size.
MOST_SECONDS, MOST_BYTES = 20, 300e6
SAMPLES = [
    *(path.read_bytes() for path in sorted((Path(__file__).parents[1] / "user-files").iterdir())),
    *(each if isinstance(each, bytes) else each.encode() for each in test_delimited.SAME.values()),
    *(test_layouts.text(each).encode() for each in test_layouts.SAME.values()),
    *(each.encode() for each in (*test_log.SAME.values(), *test_anisotropy.SPELLINGS.values())),
    b"| Energy | Sigma | Energy Variance | DOF | Method |\n|---|\n| -3.6 | 0.1 | 1 | 8 | RBM |",
    test_layouts.text(
        [test_layouts.task(0, parallel_tempering={"parameter": "T", "values": [1]})]
    ).encode(),
]
PIECES = [
    *'\n\t ,;|"#[]{}():=-+.0\x1b\x00²٣',
    *("+/-", "1e999", "1e-999", "9" * 5000, "nan", "null", "true", "[]", "{}", '""', "0", "1/0"),
    *(
        "T",
        "beta",
        "e",
        "err",
        "L",
        "S",
        "bins",
        "xi",
        "t",
        "Dc",
        "delta",
        "N",
        " = ",
        "density_9",
        '"mean":',
        "# Y: e\n",
        "\ud800",
    ),
]
OPTIONS = [{}, {}, {}, {"totals": True}, {"T": 1}, {"decimal": ","}, {"setting": {"sites": 4}}]
OPTIONS += [{"variational": True}, {"model": crosscheck.model("xxz")}]


def mutated(rng):
    data = bytearray(rng.choice(SAMPLES))
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randrange(len(data) + 1)
        stop = start + rng.choice([0, 1, 1, 3, 10, 60])
        piece, other = rng.choice(PIECES).encode("utf-8", "surrogatepass"), rng.choice(SAMPLES)
        repeated = data[start:stop][:100] * rng.choice([2, 2, 2, 10, 300])
        spliced = other[rng.randrange(len(other)) :][:40]
        data[start:stop] = rng.choice([b"", piece, piece, rng.randbytes(2), repeated, spliced])
    return bytes(data)


def outcome(path, content, columns=None, **options):
    path.write_bytes(content)
    start = time.process_time()
    try:
        data = from_files(
            path, columns, Options(**{"model": crosscheck.model("heisenberg")} | options)
        )
        texts, is_read = [data.title, *data.notes, *data.rows.labels], True
    except ValueError as error:
        assert str(error).startswith(str(path)) and error.__context__.__class__ is ValueError
        texts, is_read = [str(error)], False
    kinds = {unicodedata.category(each) for text in set(texts) for each in text}
    assert kinds.isdisjoint({"Cc", "Cf", "Cs", "Zl", "Zp"}) and max(map(len, texts)) < 2000, texts
    assert time.process_time() - start < MOST_SECONDS
    return is_read


def fuzz(path, count, seed):
    rng = random.Random(seed)
    columns = [None] * 6 + ["T,e", "beta,-,e,e_err,M", "T=beta"]
    cases = ((mutated(rng), rng.choice(columns), rng.choice(OPTIONS)) for _ in range(count))
    return sum(outcome(path, content, names, **options) for content, names, options in cases)


def test_damaged_files(tmp_path):
    assert 25 < fuzz(tmp_path / "data", 500, seed=0) < 450


@pytest.mark.parametrize(
    ("head", "piece"),
    [
        ("T e\n1 ", "1"),
        ("T e\n1", " "),
        ("T e\n1 ", "+/- "),
        ("T,e,note\n1,1,", '" '),
        ("", "T e "),
        ("T e ", "err "),
        ("", "# T e\n"),
        ("", "-"),
        ("P D = 1\nR ene = 1 1\n", "P BETA = 1\nR ene = 1 1\n"),
        ("", "# X: T\n# Y: e\n1 1\n"),
        ("", '{"T":1}'),
        ("", "T = 1 e = 0.5\n"),
        ("e = 0.5 ", "a = "),
        ("e = 0.5 ", "1 "),
        ("", "# L = 1"),
    ],
)
def test_one_piece_repeated(tmp_path, head, piece):
    tracemalloc.start()
    try:
        outcome(tmp_path / "data", (head + piece * (30_000 // len(piece))).encode())
        assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
    finally:
        tracemalloc.stop()


if __name__ == "__main__":
    warnings.simplefilter("error")
    count, seed = [*map(int, sys.argv[1:]), 1][:2]
    with tempfile.TemporaryDirectory() as folder:
        print(f"{fuzz(Path(folder, 'data'), count, seed)} of {count} were read, the rest refused")
