"""The layouts of other codes, and JSON. All numbers here are made up."""

import json
import tracemalloc

import numpy as np
import pytest

import crosscheck
from crosscheck._compare.readers import blocks, documents
from crosscheck._compare.readers.documents import MAX_DEPTH
from crosscheck._compare.readers.text import MAX_FILE_BYTES

RECORDS = [{"T": 0.5, "e": -0.75, "e_err": 0.001}, {"T": 1.25, "e": -1.125, "e_err": 0.002}]
T, E, ERROR = ([record[key] for record in RECORDS] for key in RECORDS[0])
MEANS = [{"mean": e, "error": error, "tau": 3} for e, error in zip(E, ERROR, strict=True)]


def task(k, results=(), **parameters):
    energy = {"mean": [E[k]], "error": [ERROR[k]], "rebin_count": 0, "autocorr_time": None}
    others = {
        "SignEnergy": {"mean": 9, "error": 1, "rebin_count": 18 + k},
        "SpinCorrelations": {"mean": [1, 2, 3], "error": [1, 1, 1], "rebin_count": 20},
    }
    return {
        "task": f"job.data/task000{k}",
        "parameters": {"T": T[k], "binsize": 100, "measure": ["magnetization"]} | parameters,
        "results": {"Energy": energy} | others | dict(results),
        "version": {"carlo_version": "0.2"},
    }


def lattice(*size, sites=1):
    return {"size": size, "unitcell": {"sites": [{"pos": [0]}] * sites, "bonds": [{"jd": [1]}]}}


def dsqss(k=0, D="1", L="8", processes=1):
    return (
        f"C run\n\nI N_PROC = {processes}\nP D = {D}\nP L = {L}\nP BETA = {1 / T[k]}\nP NSET = 5\n"
        f"P WVFILE = \nR ene = {E[k]} {ERROR[k]}\nR comp = nan nan\nI [the most segments] = 9\n"
    )


def alps(name="Energy Density", label="", x="T", factor=1):
    rows = (f"{t}\t{e * factor} +/- {s * factor}\n" for t, e, s in zip(T, E, ERROR, strict=True))
    return f"# {label}\n# X: {x}\n# Y: {name}\n{''.join(rows)}\n\n"


SAME = {
    "records": RECORDS,
    "columns": {"T": T, "e": E, "e_err": ERROR},
    "columns by index": {
        "T": dict(enumerate(T)),
        "e": dict(enumerate(E)),
        "de": dict(enumerate(ERROR)),
    },
    "rows under their headings": {
        "columns": ["T", "e", "e_err"],
        "index": [0, 1],
        "data": [*zip(T, E, ERROR, strict=True)],
    },
    "records by name": {"model": "chain", "runs": dict(zip("ab", RECORDS, strict=True))},
    "a record on each line": "\n".join(map(json.dumps, RECORDS)),
    "a comment and a fence": f"// run 3\n```json\n{json.dumps(RECORDS)}\n```",
    "means": [{"T": t, "observables": {"Energy": mean}} for t, mean in zip(T, MEANS, strict=True)],
    "a list of means": {"T": T, "energy": MEANS},
    "lists in a mean": {"energy": {"T": T, "mean": E, "error": ERROR}},
    "a group of errors": {"T": T, "values": {"e": E}, "errors": {"e": ERROR}},
    "text": {"beta": [2, 0.8], "e": ["-0.750(1)", "-1.125 +/- 0.002"]},
    "parameters of the method": {"params": {"chi": 64, "M": 3, "S": 0.5}, "data": RECORDS},
    "Carlo.jl": [task(0), task(1)],
    "DSQSS, joined": dsqss(0) + dsqss(1),
    "ALPS": "A title\n# X: T: 0 to 2\n# Y: Energy\n\n" + alps() + alps("Staggered Magnetization"),
    "ALPS, from a spreadsheet": alps().replace("\t", ";"),
    "ALPS, quoted": alps().replace("\t", '\t"').replace("1\n", '1"\n').replace("2\n", '2"\n'),
    "ALPS, in total": alps("Energy", "L = 8", factor=8),
    "HPhi": " # temperature T    err\u00a0of T  Energy E    error of E  L\n"
    " 0.5 0 -6 8.0-03 8\n 1.25 0 -9 0.016 8\n",
}

REFUSED = {
    "line 1: the JSON is damaged": json.dumps(RECORDS)[:-3],
    "the key 'e' twice": '{"T": 1, "e": 1, "e": 2}',
    "'T' has 2 values, but 'e' has 3": {"T": T, "e": [1, 2, 3]},
    "record 2, column e: 'x' is not a number": {"T": T, "e": [1, "x"]},
    "record 2, column T: the value is missing": [{"T": 1, "e": 1}, {"e": 2}],
    "'energy' holds neither": {"T": 1, "M": 0, "energy": {"best": 1}},
    "'energy_dmrg' may be the energy": {"T": 1, "M": 0, "energy_dmrg": 1},
    "qtm thermo is damaged": {"schema": "qtm-suite/thermo/1", "parameters": {}},
    "no key that names": {"x": 1},
    "no T or beta; give -T": alps(x="h"),
    f"limit of {MAX_DEPTH} levels": '{"a":' * 40 + "1" + "}" * 40,
    "deeper than the limit": "[" * 100_000,
    "limit of 1,000,000 objects": "[" + "[]," * 1_000_000 + "[]]",
    "100,001 rows": {"T": 1, "e": [1] * 100_001},
    "D = 2, which is a lattice of 2 dimensions": dsqss(D="2", L="4 4"),
    "cut short": dsqss() + "P D = 1\n",
    "line 9: ene needs one mean and one error": dsqss().replace(" 0.001", ""),
    "a lattice of 2 dimensions": [task(0, lattice=lattice(8, 8))],
    "wider than a chain": [task(0, lattice=lattice(8, sites=2))],
    "Ly = 8": [task(0, Lx=8, Ly=8)],
    "S = 1, which is another spin": [task(0, S=1)],
    "lattice = ladder": alps(label="ladder"),
    "line 5: .* is not 'x y": alps().replace("1.25", ""),
    "for the whole chain; give its --sites": alps("Energy"),
    "Hubbard": " # inv_tmp, energy, phys_var, phys_doublon, phys_num, step_i\n1 2 5 0.5 6 1\n",
}


def text(content):
    return content if isinstance(content, str) else json.dumps(content)


@pytest.mark.parametrize("kind", SAME)
def test_the_same_values_in_every_layout(read, kind):
    data = read(text(SAME[kind]))
    assert list(data.columns) == ["energy"] and not data.left_out
    energy = data.columns["energy"]
    assert (data.rows.T.tolist(), energy.values.tolist(), energy.errors.tolist()) == (T, E, ERROR)


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_compared_gets_the_cause(read, cause):
    with pytest.raises(ValueError, match=f"data.csv: .*{cause}"):
        read(text(REFUSED[cause]))


def test_carlo_states_its_bins_and_its_lattice(read):
    data = read(text([task(0, lattice=lattice(8), S=0.5, J=2), task(1, lattice=lattice(12))]))
    assert data.rows.bins.tolist() == [18, 19] and [c.sites for c in data.chains] == [8, 12]
    assert "states J = 2, unlike the model" in " ".join(data.notes)


@pytest.mark.parametrize("h", [0, 0.5])
def test_carlos_MagChi_is_the_susceptibility_only_without_a_field(read, h):
    data = read(text([task(0, {"MagChi": {"mean": [0.1], "error": [0.01]}}, hz=h)]))
    assert ("susceptibility" in data.columns) is (h == 0)


def test_the_processes_of_dsqss_each_add_their_bins(read):
    assert read(dsqss(processes=4)).rows.bins.tolist() == [20]


def test_one_tpq_run_has_beta_and_total_energies(read):
    content = " # inv_tmp, energy, phys_var, phys_doublon, phys_num, step_i\n2  -6 40 0 8 1\n"
    data = read(content, chain=crosscheck.model("heisenberg", sites=8))
    assert (data.rows.T[0], data.columns["energy"].values[0]) == (0.5, -0.75)


def test_totals_leave_alone_what_is_named_per_site(read):
    chain = crosscheck.model("heisenberg", sites=8)
    columns = read("T E/N C density_1\n1 1 1 1", chain=chain, totals=True).columns
    assert [column.values[0] for column in columns.values()] == [1, 1 / 8, 1]


def test_carlos_magnet_has_the_opposite_field_and_ignores_a_parameter_h(read):
    data = read(text([task(0, model="MagnetModel", hz=0.5), task(1, model="MagnetModel", h=1)]))
    assert data.rows.h.tolist() == [-0.5, 0] and "ignores the parameter h" in " ".join(data.notes)
    assert read(text([task(0, model="MAGNETMODEL", hz=0.5)])).rows.h.tolist() == [-0.5]
    assert read(text([task(0, h=0.5)])).rows.h.tolist() == [0.5]


def test_one_task_holds_all_temperatures_of_a_parallel_tempering(read):
    results = {"Energy": {"mean": E, "error": ERROR, "rebin_count": 12.0}}
    data = read(text([task(0, results, parallel_tempering={"parameter": "T", "values": T})]))
    energy = data.columns["energy"]
    assert (data.rows.T.tolist(), energy.values.tolist(), energy.errors.tolist()) == (T, E, ERROR)
    assert data.rows.bins.tolist() == [12, 12]


def test_another_simulation_of_carlo_is_read_by_whole_words_or_as_the_user_says(read):
    results = {name: {"mean": 0.1, "error": 0.01} for name in ("Susceptibility", "M")}
    assert list(read(text([task(0, results)])).columns) == ["energy", "susceptibility"]
    assert "magnetisation" in read(text([task(0, results)]), "M=M").columns


def test_hphis_average_has_no_header_and_the_spread_of_its_runs(tmp_path):
    path, chain = tmp_path / "ave_TPQ.dat", crosscheck.model("heisenberg", sites=8)
    exact = crosscheck.sweep(np.linspace(0.5, 2, 30), 0, chain)
    columns = (exact.T, 0, 8 * exact.energy + 0.02, 0.01, 8 * exact.specific_heat, 0.01)
    np.savetxt(path, np.transpose(np.broadcast_arrays(*columns)))
    agreement = crosscheck.compare_file(path, chain)
    assert agreement.passed and not agreement.scatter
    means = crosscheck.compare_file(path, chain, bins=101, tol=0.01).rows[0].values["energy"]
    assert means.error == pytest.approx(0.01 / 8 / 10)
    with pytest.raises(ValueError, match=r"call it ave_TPQ\.dat"):
        crosscheck.compare_file(path.rename(tmp_path / "mine.dat"), chain)


def test_too_many_records_are_refused_before_the_rest_is_parsed(read, monkeypatch):
    monkeypatch.setattr(documents, "_MOST_ALIKE", 5)
    with pytest.raises(ValueError, match="more records than the limit"):
        read('{"data": [' + '{"T": 1, "e": 1},' * 6 + " this would be an error of syntax")


@pytest.mark.parametrize("in_a_list", [True, False])
def test_records_that_broadcast_are_refused_before_they_are_expanded(read, monkeypatch, in_a_list):
    monkeypatch.setattr(blocks, "MAX_CELLS", 100_000)
    record = {"T": [1] * 1000} | {f"e_{k}": 1 for k in range(50)} | {"e": 1}
    content = text([record] * 99 if in_a_list else {f"run {k}": record for k in range(99)})
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="limit of 100,000 cells"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] - MAX_FILE_BYTES < 10e6  # expanded, 40e6
    finally:
        tracemalloc.stop()
