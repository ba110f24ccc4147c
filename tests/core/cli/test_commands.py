import csv
import io
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from collective_memory.core import Parameters, Scenario, Simulation, sweep
from collective_memory.core.cli import commands, main
from collective_memory.core.experiments import workers
from collective_memory.core.experiments.axes import parse_axis, parse_seeds
from collective_memory.core.experiments.recall import probe, train
from collective_memory.core.scenarios.presets import presets
from support.cases import slow_after
from support.servers import COMMAND, wait_until

SWEEP = ["sweep", "--vary", "j0=2,6", "--vary", "n_patterns=2,3", "--seeds", "1-15"]


def read(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(scope="module")
def expected_sweep(tmp_path_factory):
    output = tmp_path_factory.mktemp("sweep") / "out.csv"
    assert main([*SWEEP, "--csv", str(output), "--workers", "1"]) == 0
    return output.read_text()


def journal_lines(folder):
    return [line for path in folder.glob("*.partial.csv") for line in path.read_text().split("\n")]


def test_core_never_imports_the_dashboard():
    program = (
        "import pkgutil, sys, collective_memory.core as core\n"
        "for found in pkgutil.walk_packages(core.__path__, core.__name__ + '.'):\n"
        "    __import__(found.name)\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "collective_memory.core.experiments.report" in loaded
    assert not {"panel", "bokeh", "collective_memory.app"} & set(loaded)


def test_run_writes_the_numbers_of_the_python_interface(tmp_path, capsys):
    assert main(["run", "intermittent", "--csv", str(tmp_path / "out.csv")]) == 0
    assert main(["run", "intermittent", "--csv", "-"]) == 0
    assert capsys.readouterr().out == (tmp_path / "out.csv").read_text()
    rows, trace = read((tmp_path / "out.csv").read_text()), presets()["intermittent"].run()
    for name, values in ("t", trace.t), ("m_2", trace.m[:, 1]), ("j_norm", trace.j_norm):
        assert [float(row[name]) for row in rows] == values.tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "bad.toml"], "bad.toml: line 2"),
        (["run", "absent.toml"], "absent.toml: No such file"),
        (["run", "periodic", "--sample-every", "0"], "--sample-every"),
        (["run", "periodc"], "did you mean 'periodic'"),
        (["run", "periodic", "--seed", "1,000"], "thousands or decimals"),
        (["sweep", "--vary", "j0=1,000"], "thousands or decimals"),
        (["sweep", "--vary", "theta=0,5"], "0,5;0,7"),
        (["sweep", "--vary", "sigma=1"], "square"),
        (["sweep", "--vary", "jo=1"], "did you mean 'j0'"),
        (["sweep", "--vary", "theta=0:2:3"], "from 0 to 1, not 2"),
        (["sweep", "periodic", "--vary", "n_patterns=1,3"], "event at 6400"),
        (["sweep", "--seeds", "1-99999999"], "at most 1,000,000 runs"),
        (["sweep", "--workers", "0"], "--workers"),
    ],
)
def test_bad_input_exits_with_2_and_keeps_the_output(
    arguments, message, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.toml").write_text("[parameters]\ntheta 0.5")
    (tmp_path / "out.csv").write_text("precious")
    assert main([*arguments, "--csv", "out.csv"]) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_text() == "precious"


def test_grids_and_seeds():
    assert parse_axis("Theta = 0.1:0.5:3") == ("theta", [0.1, 0.3, 0.5])
    assert parse_axis("gamma=1e-4:1e-2:3:log") == ("gamma", [1e-4, 1e-3, 1e-2])
    assert parse_axis("frozen=true,false") == ("frozen", [True, False])
    assert parse_seeds("7,1-3") == parse_seeds("7; 1–3") == [7, 1, 2, 3]
    assert parse_axis("γ=0,001") == ("gamma", [0.001])
    assert parse_axis("Share on air=0,5;0,7") == parse_axis("θ=0,5:0,7:2") == ("theta", [0.5, 0.7])
    assert parse_axis("j0=0,5") == ("j0", [0, 5])


def test_the_version_and_the_list_of_scenarios(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"collective-memory {version('collective-memory')}\n"
    assert main(["scenarios"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == list(presets())


def test_a_run_takes_a_seed_and_an_engine_and_shows_progress(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(commands, "_QUIET_SECONDS", 0)
    Path("a.toml").write_text("duration = 50\nfrequencies = 3 1 1")
    parameters = Parameters(frequencies=[3, 1, 1])
    expected = Simulation(parameters, 7, "low-rank").run(50).j_norm.tolist()
    assert expected != Simulation(parameters, 7).run(50).j_norm.tolist()
    assert main(["run", "a.toml", "--seed", "7", "--engine", "Low rank"]) == 0
    printed = capsys.readouterr()
    assert [float(row["j_norm"]) for row in read(printed.out)] == expected
    assert "100%" in printed.err
    assert "frequencies (Frequency of each item) has no effect" in printed.err
    options = ["--seeds", "7", "--engine", "low-rank", "--workers", "1", "--csv", "b.csv"]
    assert main(["sweep", "a.toml", *options]) == 0
    assert float(read(Path("b.csv").read_text())[0]["j_norm"]) == expected[-1]


def test_a_warning_is_a_sentence(tmp_path, capsys):
    (tmp_path / "a.toml").write_text("duration = 300\nN = 400\nσ² = 2\nγ = 0.01\nI₀ = 0", "utf-8")
    assert main(["run", str(tmp_path / "a.toml"), "--engine", "low-rank"]) == 0
    (line,) = (line for line in capsys.readouterr().err.splitlines() if "Warning" in line)
    assert line.startswith("Warning: the low-rank engine")
    assert line.endswith("or use --engine exact.")


@pytest.mark.filterwarnings("always")
def test_advice_names_flags_and_a_files_name_stays_as_it_is(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["run", "strength=5.toml"]) == 2
    assert capsys.readouterr().err.startswith("error: strength=5.toml: ")
    Path("faint.toml").write_text("duration = 10\ni0 = 0.1\nj0 = 0")
    assert main(["sweep", "faint.toml", "--workers", "1", "--csv", "out.csv"]) == 0
    (line,) = (line for line in capsys.readouterr().err.splitlines() if "Warning" in line)
    assert line.startswith("Warning: ")  # and not behind the progress bar
    assert line.endswith("try --strength 100.")


def test_any_console_encoding_will_do(monkeypatch):
    for name in "stdout", "stderr":
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    assert main(["scenarios"]) == 0
    assert main(["sweep", "--vary", "Δ₁=1", "--csv", "unused.csv"]) == 2
    assert b"64 x 64" in sys.stdout.buffer.getvalue()
    assert b"'Delta1'" in sys.stderr.buffer.getvalue()


def test_a_result_is_kept_when_its_target_is_locked(tmp_path, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    assert main(["run", "persistent"]) == 0
    expected = capsys.readouterr().out
    for name in "out.csv", "out-2.csv":
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    assert main(["run", "persistent", "--csv", str(tmp_path / "out.csv")]) == 1
    assert "out-3.csv" in capsys.readouterr().err
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert files == {"out.csv": "old", "out-2.csv": "old", "out-3.csv": expected}


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_a_stopped_run_leaves_no_file(blow, status, tmp_path):
    (tmp_path / "a.toml").write_text("duration = 1e8")
    command = [COMMAND, "run", "a.toml", "--csv", "out.csv"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        process.stderr.read(1)  # progress: it is writing
        process.send_signal(blow)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == status
    assert [path.name for path in tmp_path.iterdir()] == ["a.toml"]


@pytest.mark.slow
def test_files_in_the_current_folder_do_not_stand_in_for_libraries(tmp_path):
    for name in "param", "random", "signal":
        (tmp_path / f"{name}.py").write_text("raise SystemExit('mine')")
    run = partial(subprocess.run, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run([COMMAND, "sweep", "persistent", "--workers", "2", "--csv", "a.csv"]).returncode == 0
    # A bad limit ends the server just after its imports.
    served = run([COMMAND, "serve", "--port", "0"], env=os.environ | {"CM_MAX_AGENTS": "many"})
    assert "CM_MAX_AGENTS" in served.stderr


def test_windows_gets_no_more_processes_than_it_can_wait_for(monkeypatch):
    sizes = []
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        workers, "ProcessPoolExecutor", lambda size, *_: sizes.append(size) or ThreadPoolExecutor(1)
    )
    assert list(workers.run_jobs([("job", int)], workers=128)) == [("job", 0)]
    assert sizes == [61]


def test_a_sweep_is_tidy_and_right(expected_sweep):
    rows = read(expected_sweep)
    assert len(rows) == 2 * 15 * (2 + 3)
    own = [r for r in rows if (r["j0"], r["n_patterns"], r["seed"]) == ("6.0", "3", "4")]
    scenario = Scenario(Parameters(), 4, 3000)
    assert [float(row["m"]) for row in own] == scenario.run().m[-1].tolist()
    np.testing.assert_allclose([float(r["recall"]) for r in own], probe(train(scenario)).simulation)


@pytest.mark.parametrize("blow", slow_after(1, [signal.SIGINT, signal.SIGKILL]))
def test_a_sweep_resumes_to_the_same_file_with_any_workers(blow, expected_sweep, tmp_path):
    command = [COMMAND, *SWEEP, "--csv", str(tmp_path / "out.csv"), "--workers"]
    # A test run that was started in the background would pass on its deafness to Ctrl-C.
    hear = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    options = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": hear}
    with subprocess.Popen([*command, "2"], **options) as process:
        wait_until(lambda: len(journal_lines(tmp_path)) > 10)
        process.send_signal(blow)
        errors = process.communicate(timeout=60)[1]  # returns once the workers have gone too
    assert "Traceback" not in errors
    assert not (tmp_path / "out.csv").exists()

    # A mark on a finished row shows that it is kept; a torn line must not be.
    (journal,) = tmp_path.glob("*.partial.csv")
    line = journal_lines(tmp_path)[1]
    journal.write_text(journal.read_text().replace(line, line + "0") + "60,6.0,3,15,1,0.")
    subprocess.run([*command, "3"], check=True, capture_output=True)
    assert (tmp_path / "out.csv").read_text() == expected_sweep.replace(line, line + "0")
    assert not journal.exists()


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_file_though_a_worker_is_lost(expected_sweep, tmp_path):
    import psutil
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        command = [COMMAND, *SWEEP, "--csv", str(tmp_path / "out.csv")]
        with subprocess.Popen([*command, "--scheduler", cluster.scheduler_address]) as process:
            wait_until(lambda: len(journal_lines(tmp_path)) > 4)
            psutil.Process(cluster.workers[0].pid).kill()
            assert process.poll() is None
            assert process.wait(120) == 0
        on_cluster = sweep("house-votes", probe=False, scheduler=cluster.scheduler_address)
        assert on_cluster.equals(sweep("house-votes", probe=False))
    assert (tmp_path / "out.csv").read_text() == expected_sweep


@pytest.mark.slow
def test_reproduce_writes_a_report_that_stands_alone(tmp_path, capsys):
    only = ["--only", "fig1,2", "3", "4", "5", "6", "7", "9", "topics"]
    assert main(["reproduce", "--quick", "--out", str(tmp_path), *only]) == 0
    report = (tmp_path / "report.html").read_text("utf-8")
    assert report.count('src="data:image/svg+xml') == report.count("src=") == 14
    assert "Figure 8" not in report
    assert report.index("Figure 9") < report.index("Past the paper: ours") < report.index("Topics.")
    checks = read((tmp_path / "checks.csv").read_text("utf-8-sig"))
    assert f"Of {sum(c['verdict'] != 'no verdict' for c in checks)} checks" in report
    assert "Topics" not in {check["figure"] for check in checks}
    # The closed form runs ahead of the simulation early on, and the report must say so.
    assert (checks[0]["verdict"], checks[1]["verdict"]) == ("disagrees", "agrees")
    gap = float(checks[0]["ours"]) - float(checks[0]["paper_theory"])
    assert checks[0]["quantity"].startswith(f"|J| / J₀: largest gap {gap:+.3f}")
    assert gap < -0.05
    assert {c["verdict"] for c in checks if c["figure"] in ("Figure 2", "Figure 5")} == {"agrees"}
    assert len(read((tmp_path / "figure5_curves.csv").read_text())) == 3000
    assert main(["reproduce", "--only", "12"]) == 2
    assert "unknown figure '12'" in capsys.readouterr().err
