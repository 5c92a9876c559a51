"""Proofs and their evidence as users meet them: commands, refusals, full disks and stored files."""

import errno
import json
import os
import shutil
import signal
import sqlite3
from contextlib import closing
from decimal import Decimal

import networkx as nx
import pytest
from cli.test_cli import SMALL, hopeless, posix_only, run, start  # noqa: F401
from engine.test_engine import HOPELESS
from reference import INSTANCES, ROOT
from solving.test_checkpoints import sample_graph, state, wait_for_more_nodes
from tuning import tune

import cwbb
from cwbb.cli import commands
from cwbb.proof.journal import Journal

SAMPLES = ROOT / "tests" / "samples"
PETERSEN = nx.petersen_graph()


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def test_commands_write_a_proof_confirm_it_and_name_the_step_that_fails():
    assert run("solve", SMALL, "--proof", "proof").returncode == 0
    done = run("check", SMALL, "proof", "--json")
    assert done.returncode == 0
    assert json.loads(done.stdout) == {
        "valid": True,
        "lower_bound": 36,
        "upper_bound": 36,
        "reason": None,
        "objective": "cutwidth",
    }
    done = run("check", INSTANCES / "er_20_6.dimacs", "proof")
    assert done.returncode == 1
    assert done.stdout.startswith("not valid: step 1 (claim): the proof is for another graph")
    assert "Give the graph's file first" in run("check", "proof", SMALL).stderr
    done = run("check", SMALL, "absent")
    assert (done.returncode, done.stderr) == (2, "cwbb: absent: cannot be read: No such file or directory.\n")


def test_proof_holds_for_the_same_graph_with_its_vertices_in_another_order():
    G = nx.les_miserables_graph()
    bounds = cwbb.solve(G, proof="proof", callback=lambda now: now.lower_bound > 40)
    verdict = cwbb.check(nx.Graph(sorted(G.edges, reverse=True)), "proof")
    assert (verdict.lower_bound, verdict.upper_bound) == (bounds.lower_bound, bounds.upper_bound)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"proof": "proof", "method": "cpsat"}, "cpsat cannot write a proof"),
        ({"proof": "absent/proof"}, "absent/proof: cannot be written"),
        ({"proof": "."}, "not a regular file"),
        ({"proof": 7}, "name of a file"),
        ({"proof": "saved", "checkpoint": "saved"}, "both the checkpoint and the proof"),
        ({"proof": "saved.evidence", "checkpoint": "saved"}, "both the checkpoint and the proof"),
    ],
)
def test_proof_that_cannot_be_had_is_refused_before_the_solve(options, cause):
    with pytest.raises(cwbb.InputError, match=cause):
        cwbb.solve(HOPELESS, callback=pytest.fail, **options)
    assert os.listdir() == []


def test_weights_with_too_many_digits_are_refused_before_the_solve():
    G = nx.Graph([(0, 1, {"w": Decimal("0." + "1" * 3000)})])
    with pytest.raises(cwbb.InputError, match="too many digits"):
        cwbb.solve(G, weight="w", proof="proof")


@posix_only
def test_pipe_is_not_waited_for():
    os.mkfifo("pipe")
    with pytest.raises(cwbb.InputError, match="not a regular file"):
        cwbb.check(PETERSEN, "pipe")


def test_full_disk_spares_the_answer_and_the_old_proof(tmp_path, monkeypatch, capsys):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "proof").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(cwbb.InputError, match="proof: cannot be written: No space") as raised:
        cwbb.solve(PETERSEN, proof="proof")
    assert raised.value.result.upper_bound == 6
    with pytest.raises(cwbb.InputError, match="No space"):
        commands(["solve", str(SMALL), "--proof", "proof", "--json"], standalone_mode=False)
    assert json.loads(capsys.readouterr().out)["upper_bound"] == 36
    assert os.listdir() == ["proof"]
    assert (tmp_path / "proof").read_text() == "old"


@pytest.fixture
def journals(monkeypatch):
    """Those that are opened. Each writes every lemma at once."""
    opened, real = [], Journal.__init__
    monkeypatch.setattr(Journal, "__init__", lambda own, *a, **k: (real(own, *a, **k), opened.append(own))[0])
    tune(monkeypatch, "JOURNAL_BATCH_BYTES", 0)
    return opened


def set_room(journal, pages):
    journal._database.execute(f"PRAGMA max_page_count = {pages}")


def test_evidence_waits_until_the_disk_has_room_again(journals):
    def fill_the_disk_for_a_while(_):
        waiting.append(len(journals[0]._waiting))
        set_room(journals[0], 1 if max(waiting) < 3 else 10**6)

    G, waiting = cwbb.read_graph(INSTANCES / "er_100_5.dimacs"), []
    cwbb.solve(G, proof="proof", workers=1, callback=fill_the_disk_for_a_while)
    assert max(waiting) >= 3
    assert cwbb.check(G, "proof").lower_bound == 1077


def test_evidence_that_never_finds_room_costs_the_proof_and_not_the_checkpoint(
    journals, tmp_path, monkeypatch
):
    tune(monkeypatch, "JOURNAL_MOST_WAITING_BYTES", 1000)
    G, options = cwbb.read_graph(INSTANCES / "er_100_5.dimacs"), {"checkpoint": "saved", "workers": 1}
    with pytest.raises(cwbb.InputError, match="disk is full") as raised:
        cwbb.solve(G, proof="proof", callback=lambda _: set_room(journals[0], 1), **options)
    assert raised.value.result.lower_bound == state(tmp_path / "saved")["lower_bound"] == 1077
    with pytest.raises(cwbb.InputError, match="without the evidence"):
        cwbb.solve(G, proof="proof", **options)


def later_version(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 3")


def read_only(path):
    with open(path, "r+b") as file:
        file.seek(18)  # SQLite's write version, as root ignores permissions
        file.write(b"\3")


def of_another_solve(path):
    cwbb.solve(PETERSEN, checkpoint="other", proof="proof", time_limit=0)
    shutil.copy("other.evidence", path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (os.remove, "is missing"),
        (lambda path: path.write_text("notes"), "is damaged"),
        (lambda path: os.truncate(path, 5000), "cannot be used"),
        (read_only, "readonly"),
        (later_version, "later release"),
        (of_another_solve, "another checkpoint"),
    ],
)
def test_checkpoint_with_unfit_evidence_is_resumed_only_without_a_proof(spoil, cause, tmp_path, caplog):
    cwbb.solve(PETERSEN, checkpoint="saved", proof="proof", time_limit=0)
    spoil(tmp_path / "saved.evidence")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(cwbb.InputError, match=cause):
        cwbb.solve(PETERSEN, checkpoint="saved", proof="proof")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert cwbb.solve(PETERSEN, checkpoint="saved").lower_bound == 6
    assert "can no longer end in a proof" in caplog.text


def test_new_checkpoint_replaces_old_evidence_and_no_other_file(tmp_path):
    cwbb.solve(nx.complete_graph(9), checkpoint="saved", proof="proof")
    os.remove("saved")
    cwbb.solve(PETERSEN, checkpoint="saved", proof="proof")
    assert cwbb.check(PETERSEN, "proof").lower_bound == 6
    (tmp_path / "other.evidence").write_text("notes")
    with pytest.raises(cwbb.InputError, match="in the way"):
        cwbb.solve(PETERSEN, checkpoint="other", proof="proof")
    assert (tmp_path / "other.evidence").read_text() == "notes"


@posix_only
def test_proof_outlives_kills(tmp_path):
    file, nodes = INSTANCES / "er_100_5.dimacs", 0
    for workers in 1, 2:
        process = start("solve", file, "--checkpoint", "saved", "--proof", "proof", "--workers", workers)
        try:
            wait_for_more_nodes(process, tmp_path / "saved", nodes)
        finally:
            process.kill()
            process.communicate()
        nodes = state(tmp_path / "saved")["nodes"]
    cwbb.solve(cwbb.read_graph(file), checkpoint="saved", proof="proof")
    assert cwbb.check(cwbb.read_graph(file), "proof", time_limit=60).lower_bound == 1077


@posix_only
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_signal_leaves_a_proof_of_the_bounds_so_far(number, status, hopeless):  # noqa: F811
    process = start("solve", hopeless, "--proof", "proof", "--json")
    while "lower" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(number)
    result = json.loads(process.communicate()[0])
    assert process.returncode == status
    verdict = cwbb.check(cwbb.read_graph(hopeless), "proof")
    assert (verdict.lower_bound, verdict.upper_bound) == (result["lower_bound"], result["upper_bound"])


@pytest.mark.parametrize(
    ("kind", "G", "bound"),
    [
        ("degree", nx.star_graph(6), 3),
        ("flow", nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4)), 4),
        ("search", sample_graph(), 86),
        ("split", nx.circulant_graph(12, [1, 3, 4]), 14),
        ("ordering", nx.wheel_graph(7), 5),
    ],
)
def test_sample_proof_of_version_1_is_confirmed(kind, G, bound):
    assert cwbb.check(G, SAMPLES / f"version-1-{kind}.proof").lower_bound == bound


def test_sample_evidence_of_version_1_ends_in_a_proof():
    for suffix in "", ".evidence":
        shutil.copy(SAMPLES / f"version-1-proving.checkpoint{suffix}", f"saved{suffix}")
    stored = cwbb.solve(sample_graph(), checkpoint="saved", proof="proof", time_limit=0)
    assert 44 < cwbb.check(sample_graph(), "proof").lower_bound == stored.lower_bound < 86
    cwbb.solve(sample_graph(), checkpoint="saved", proof="proof")
    assert cwbb.check(sample_graph(), "proof").lower_bound == 86
