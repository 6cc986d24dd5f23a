import json
from unittest import mock

import pytest

from tests.campaign.__main__ import main
from tests.campaign.run import examined, kind_at

KIND = "finite/short"


@pytest.fixture
def run(tmp_path):
    def run(*options):
        log = tmp_path / "campaign.jsonl"
        status = main(
            ["--points=100", f"--only={KIND}", "--seed=0", "--workers=1", f"--log={log}", *options]
        )
        return status, log.read_text().split("\n")[1:]

    return run


def test_a_point_is_the_same_alone_as_in_a_run(run):
    status, lines = run()
    last = json.loads(lines[-1])
    assert status == 0
    assert len(lines) == sum(kind_at(0, index) == KIND for index in range(100)) > 1
    assert examined(0, last["index"]) | {"seconds": 0} == last | {"seconds": 0}
    assert examined(1, last["index"])["point"] != last["point"]


def test_a_run_that_was_cut_off_is_read_and_resumed(run, tmp_path, capsys):
    _, lines = run()
    (tmp_path / "campaign.jsonl").write_text("\n" + "\n".join(lines)[:-20])
    run("--read")
    assert f"\n{len(lines) - 1} points: 0 disagreements" in capsys.readouterr().out
    assert len(run("--resume")[1]) == len(lines) + 1
    run("--read")
    assert capsys.readouterr().out.count(f"\n{len(lines)} points: 0 disagreements") == 2


def test_a_fault_fails_the_run_and_its_point_is_examined_again(run, capsys):
    with mock.patch("crosscheck.sweep", side_effect=ValueError("out of range")):
        status, lines = run()
    assert status == 1
    assert f"{len(lines)} refusals" in capsys.readouterr().out
    assert run("--read")[0] == 1
    assert run("--resume")[0] == 0


def test_a_run_without_points_does_not_pass(run):
    assert run("--only=no such kind")[0] == 1
