"""Made-up files with every entry that the real codes write, for the Heisenberg ring of 8 sites.

The names are those in the sources of Carlo.jl, StochasticSeriesExpansion.jl, DSQSS, ALPS/looper
and HPhi. `python -m tests.crosscheck.compare.outputs` prints how often correct files fail.
"""

import json
import re
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import crosscheck

SITES, BINS, RUNS = 8, 20, 5
TEMPERATURES = (0.25, 0.4, 0.6, 1.0, 2.0)
RING = crosscheck.model("heisenberg", sites=SITES)
NOISE = {"energy": 3e-4, "specific_heat": 4e-3, "magnetisation": 3e-4, "susceptibility": 5e-4}

_MOMENTS = ["AbsMag", "Mag2", "Mag4", "StagMag", "StagAbsMag", "StagMag2", "StagMag4", "StagMagChi"]
CARLO_OTHERS = [
    *_MOMENTS,
    *(f"Sign{name}" for name in (*_MOMENTS, "", "Energy", "Mag", "MagChi")),
    *("OperatorCount", "SignOperatorCount", "SignOperatorCount2", "WormLengthFraction"),
    *("BinderRatio", "StagBinderRatio", "_ll_sweep_time", "_ll_measure_time"),
]
DSQSS_OTHERS = "sign anv som len xmx bmzu smzu ds1 wi2 rhos rhof comp amzs0 smzs0 xmzs0 time"
DSQSS_PARAMETERS = "NPRE NTHERM NDECOR NMCS SEED NSEGMAX NVERMAX NTAU NCYC SIMULATIONTIME"
LOOPER_OTHERS = ["Number of Clusters", "Staggered Magnetization^2", "Staggered Susceptibility"]
# Every observable of a real run of ALPS's loop code.
_LOOP = Path(__file__).with_name("alps-runs").joinpath("loop.txt").read_text()
ALPS_NAMES = list(dict.fromkeys(re.findall("# Y: (.*)", _LOOP)))


@cache
def exact():
    return crosscheck.sweep(TEMPERATURES, 0, RING)


def measured(rng, bias=0.0):
    """For each T, the mean and the error of each quantity from Gaussian bins."""
    for k, T in enumerate(TEMPERATURES):
        found = {}
        for name, error in NOISE.items():
            bins = getattr(exact(), name)[k] + error * rng.normal(bias, np.sqrt(BINS), BINS)
            found[name] = float(bins.mean()), float(bins.std(ddof=1) / np.sqrt(BINS))
        yield T, found


def carlo(rng, bias=0.0):
    def entry(mean, error, count=BINS):
        return {"mean": mean, "error": error, "autocorr_time": 0.3, "rebin_count": float(count)}

    cell = {"sites": [{"pos": [0.0]}], "bonds": [{"iuc": 1, "jd": [1], "juc": 1}]}
    given = {"model": "MagnetModel", "J": 1, "sweeps": 20000, "binsize": 100}
    given |= {"lattice": {"size": [SITES], "unitcell": cell}, "measure": ["magnetization"]}
    tasks = []
    for T, found in measured(rng, bias):
        names = ("Energy", "SpecificHeat", "Mag", "MagChi")
        results = {name: entry(*each, 0) for name, each in zip(names, found.values(), strict=True)}
        results |= {name: entry(*rng.random(2)) for name in CARLO_OTHERS}
        results["_ll_checkpoint_write_time"] = entry(*rng.random(2), 2)
        tasks.append({"task": f"task{T}", "parameters": given | {"T": T}, "results": results})
    return json.dumps(tasks)


def dsqss(rng, bias=0.0):
    lines = []
    for T, found in measured(rng, bias):
        lines += ["C This is DSQSS", "", "I N_PROC = 1", "P D = 1", f"P L = {SITES}"]
        lines += [f"P NSET = {BINS}", f"P BETA = {1 / T:.12f}", "P ALGFILE = algorithm.xml"]
        lines += [f"P {name} = 1000" for name in DSQSS_PARAMETERS.split()]
        results = dict(zip(("ene", "spe", "amzu", "xmzu"), found.values(), strict=True))
        results |= {name: rng.random(2) for name in DSQSS_OTHERS.split()}
        lines += [f"R {name} = {mean:.8e} {error:.8e}" for name, (mean, error) in results.items()]
        lines += ["I [the maximum number of segments] = 123"]
    return "\n".join(lines)


def looper(rng, bias=0.0):
    lines = []
    for T, found in measured(rng, bias):
        lines += [f"Sites = {SITES}", f"Temperature = {T}", "Speed = 51234.5 MCS/sec"]
        results = {"Energy Density": found["energy"]}
        results["Uniform Susceptibility"] = found["susceptibility"]
        results |= {name: rng.random(2) for name in LOOPER_OTHERS}
        lines += [
            f"{name:25} = {mean:.6g} +- {error:.6g}" for name, (mean, error) in results.items()
        ]
    return "\n".join(lines)


def alps(rng, bias=0.0):
    rows, lines = list(measured(rng, bias)), []
    known = {"Energy": "energy", "Magnetization": "magnetisation"}
    known |= {f"{name} Density": each for name, each in known.items()}
    known |= {"Specific Heat": "specific_heat", "Susceptibility": "susceptibility"}
    for name in ALPS_NAMES:
        lines += [f"# L = {SITES}.0", "# X: T", f"# Y: {name}"]
        factor = SITES if name in ("Energy", "Magnetization") else 1
        for T, found in rows:
            mean, error = found[known[name]] if name in known else rng.random(2)
            lines.append(f"{T}\t{factor * mean} +/- {factor * error}")
        lines.append("")
    return "\n".join(lines)


def hphi(rng, bias=0.0):
    """Each run is off by one random amount at all temperatures."""
    rows, runs = [], rng.normal(bias, 1, (2, RUNS))
    for k, T in enumerate(TEMPERATURES):
        cells = [T, 0.0]
        for name, shifts in zip(("energy", "specific_heat"), runs, strict=True):
            values = SITES * (getattr(exact(), name)[k] + NOISE[name] * shifts)
            cells += [values.mean(), values.std()]
        rows.append(" ".join(map(str, cells)))
    return "\n".join(rows)


# With the options that a user has to add, since the file does not state its bins.
CODES = {
    "Carlo.jl": (carlo, "results.json", {}),
    "DSQSS": (dsqss, "sample.log", {}),
    "ALPS": (alps, "loop.txt", {"bins": BINS}),
    "looper": (looper, "loop.log", {"bins": BINS}),
    "HPhi": (hphi, "ave_TPQ.dat", {"bins": RUNS}),
}


def failures(code, files, folder, bias=0.0, **options):
    write, name, usual = CODES[code]
    rng, path, count = np.random.default_rng(0), Path(folder, name), 0
    for _ in range(files):
        path.write_text(write(rng, bias))
        count += not passes(path, **usual | options)
    return count


def passes(path, **given):
    """The verdict of `compare_file`, without its search for slips."""
    from crosscheck._compare.inputs import from_files
    from crosscheck._compare.options import Options
    from crosscheck._compare.verdicts import trial_of

    options = Options(RING, **given)
    return trial_of(from_files(path, None, options), options).passed


if __name__ == "__main__":
    FILES = 1000
    with tempfile.TemporaryDirectory() as scratch:
        for code, (*_, usual) in CODES.items():
            text = f"{code}: {failures(code, FILES, scratch)} of {FILES} correct files fail"
            if usual:
                text += f", and {failures(code, FILES, scratch, bins=None)} without --bins"
            print(text, flush=True)
