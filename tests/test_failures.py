"""Builds that are killed, doubled, or denied the disk."""

import os
import shutil
import signal
import sys
from contextlib import suppress

import psutil
import pytest
from project import (
    HANDBOOK,
    PATIENCE,
    ROOT,
    SNAKEMAKE,
    edit,
    finish,
    held,
    planned,
    published,
    run,
    succeed,
    until,
)
from verify_support import VERIFY, sample_page

from handbook import files
from machinery import launch

pytestmark = pytest.mark.slow


def descendants(process, word):
    """Those of a process's descendants that have the word in their command."""
    found = []
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [child] if word in " ".join(child.cmdline()) else []
    return found


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def short_failure(done, *words):
    assert done.returncode == 1 and "Traceback" not in done.stdout
    lines = [line for line in done.stdout.splitlines() if "steps done" not in line]
    assert len(lines) <= 4 and all(word in done.stdout for word in words), done.stdout


def test_the_same_command_finishes_an_interrupted_build(mock_built, fresh_mock, start):
    folder, kept = fresh_mock, None
    for step, kind in [
        ("tables.experiments", signal.SIGKILL),
        ("claims", signal.SIGINT),
        ("report.page", signal.SIGKILL),
    ]:
        process = held(start, HANDBOOK, folder, step)
        os.killpg(process.pid, kind)
        assert "Traceback" not in finish(process)
        assert process.returncode == (130 if kind == signal.SIGINT else -kind)
        assert published(folder).items() <= published(mock_built).items()  # whole files only
        (folder / f"hold-{step}").unlink()
        if step == "claims":
            kept = (folder / files.data("coverage")).stat().st_mtime_ns
    succeed(HANDBOOK, folder)
    assert published(folder) == published(mock_built)
    assert (folder / files.data("coverage")).stat().st_mtime_ns == kept


def kill_last_thread(pid, kind):
    """Any thread may take a signal, such as one of NumPy's. Linux lets us choose it."""
    os.kill(psutil.Process(pid).threads()[-1].id if sys.platform == "linux" else pid, kind)


@pytest.mark.parametrize(
    ("send", "kind"), [(os.killpg, signal.SIGINT), (kill_last_thread, signal.SIGTERM)]
)
def test_an_interrupt_ends_a_build_that_does_not_respond(fresh_mock, start, send, kind):
    process = held(start, HANDBOOK, fresh_mock, "tables.coverage")
    os.killpg(process.pid, signal.SIGSTOP)
    stuck = descendants(process, "snakemake") + descendants(process, "run.py")
    assert len(stuck) >= 2
    process.send_signal(signal.SIGCONT)
    # While it is waking, the main thread would take a signal that is meant for another.
    until(lambda: psutil.Process(process.pid).status() == psutil.STATUS_SLEEPING)
    send(process.pid, kind)
    assert finish(process).endswith("foar: interrupted\n") and process.returncode == 130
    until(lambda: all(map(ended, stuck)))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files of every command that the test starts."""
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


#: Added to the mock's steps. Each makes a temporary folder, and talks until it is killed.
ENDLESS_STEP = """
def call(step, job):
    import sys, tempfile
    tempfile.mkdtemp()
    while True:
        print("foar: still at work", file=sys.stderr, flush=True)
        time.sleep(0.1)
"""


def hang_up(process):
    os.killpg(process.pid, signal.SIGHUP)


def terminate_again_and_again(process):
    """`timeout` signals twice, and make passes each on."""
    until(lambda: process.send_signal(signal.SIGTERM) or process.poll() is not None)


def close_the_pipe(process):
    process.stdout.close()


@pytest.mark.parametrize("stop", [hang_up, terminate_again_and_again, close_the_pipe])
@pytest.mark.parametrize("command", [HANDBOOK, [*VERIFY, "cited.html"]], ids=["build", "verify"])
def test_a_stopped_command_leaves_nothing_behind(fresh_mock, scratch, start, command, stop):
    with (fresh_mock / "workflow/mock_steps.py").open("a") as steps:
        steps.write(ENDLESS_STEP)
    (fresh_mock / "cited.html").write_text(sample_page("0.3.0"), encoding="utf-8")
    process = start(command, fresh_mock)
    read_until(process, "still at work")
    started = descendants(process, "")
    assert descendants(process, "run.py") and os.listdir(scratch)
    stop(process)
    assert process.wait(PATIENCE) != 0
    until(lambda: all(map(ended, started)))
    assert not os.listdir(scratch)


def test_a_build_under_nohup_outlives_its_terminal(mock, start):
    (mock / files.MANIFEST).unlink()
    process = held(start, ["nohup", *HANDBOOK], mock, "report.manifest")
    hang_up(process)
    (mock / "hold-report.manifest").unlink()
    finish(process)
    assert process.returncode == 0


def test_a_build_needs_no_writable_home(mock, scratch, monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    (mock / files.MANIFEST).unlink()
    succeed(HANDBOOK, mock, HOME=os.devnull)  # not even root can make a folder in it
    assert not os.listdir(scratch)


def test_the_function_raises_the_cause_and_the_log(mock, monkeypatch):
    monkeypatch.setattr(launch, "ROOT", mock)
    heard = []
    options = {"cores": 1, "on_message": heard.append, "on_progress": lambda *_: None}
    with pytest.raises(launch.FailedBuild, match="did you mean 'seed'") as refusal:
        launch.build(mock, changes={"sead": 1}, **options)
    assert refusal.value.log is None

    edit(mock / "workflow/mock_steps.py", '"as planned"', r'"as\nplanned"')
    (mock / "fail-tables.formulas").touch()
    with pytest.raises(launch.FailedBuild) as failure:
        launch.build(mock, **options)
    assert failure.value.cause == "formulas failed: as\nplanned"
    assert "Traceback" in failure.value.log.read_text()
    assert not heard


@pytest.mark.parametrize("how", ["- <<< 'sead: 1'", "/dev/stdin <<< 'sead: 1'", "<(echo sead: 1)"])
def test_the_settings_may_come_from_a_pipe(tmp_path, how):
    done = run(["bash", "-c", f'"$@" --config {how}', "-", *HANDBOOK, "--out", tmp_path], ROOT)
    short_failure(done, "did you mean 'seed'")


def read_until(process, words):
    assert any(words in line for line in process.stdout)


def test_jobs_that_outlive_snakemake_cannot_spoil_the_next_build(mock_built, mock, start):
    first = held(start, [*SNAKEMAKE, "--config", "members={small: 5}"], mock, "tables.experiments")
    first.kill()  # Snakemake alone: its job goes on, with the other settings
    second = start(SNAKEMAKE, mock)
    read_until(second, "waiting for jobs left by a killed build")
    (mock / "hold-tables.experiments").unlink()
    finish(second)
    assert second.returncode == 0 and published(mock) == published(mock_built)


def test_a_second_build_waits_and_a_dry_run_does_not(mock_built, mock, start):
    (mock / files.data("figure_05")).unlink()
    first = held(start, SNAKEMAKE, mock, "tables.experiments")
    assert "coverage" in planned(mock, "--config", "seed=5")
    second = start(SNAKEMAKE, mock)
    read_until(second, "waiting for another build")
    (mock / "hold-tables.experiments").unlink()
    finish(first)
    assert "Nothing to be done" in finish(second)
    assert first.returncode == 0 and published(mock) == published(mock_built)


def test_a_failure_withdraws_the_report_only_if_it_was_to_be_remade(mock):
    (mock / "fail-drawing").touch()
    assert run([*SNAKEMAKE, "--force", "figures/figure_09.svg"], mock).returncode == 1
    assert (mock / files.REPORT).exists() and (mock / files.MANIFEST).exists()
    short_failure(run(HANDBOOK, mock), "draw_series failed: as planned", "draw_series.log")
    assert not any((mock / path).exists() for path in (files.REPORT, files.PDF, files.MANIFEST))


DRAWING = "workflow/handbook/drawing/formulas.py"


def plant_in_a_drawing(project, *statements):
    """Replace a drawing by these statements, and return the line number of the last."""
    lines = (project / DRAWING).read_text().splitlines()
    lines += ["def cutoff(table):", *(f"    {statement}" for statement in statements)]
    (project / DRAWING).write_text("\n".join(lines))
    return len(lines)


def test_an_error_in_a_drawing_names_its_file_and_line(project):
    line = plant_in_a_drawing(project, 'table["misspelt"]')
    short_failure(run(HANDBOOK, project), f"{DRAWING}, line {line}: KeyError: 'misspelt'")


def test_a_build_error_in_a_drawing_gives_only_its_message(project):
    plant_in_a_drawing(project, "from machinery import BuildError", 'raise BuildError("no room")')
    short_failure(run(HANDBOOK, project), "failed: no room")


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if (
        not shutil.which("mount")
        or run(["mount", "-t", "tmpfs", "-o", "size=64m", "x", disk], ROOT).returncode
    ):
        pytest.skip("cannot mount a small disk here; that needs root on Linux")
    yield disk
    succeed(["umount", "--lazy", disk], ROOT)


@pytest.mark.parametrize("free", [0, 1_500_000])
def test_a_full_disk(mock_built, small_disk, free):
    mock = shutil.copytree(mock_built, small_disk / "project")
    (mock / files.REPORT).unlink()
    (small_disk / "ballast").write_bytes(bytes(shutil.disk_usage(small_disk).free - free))
    short_failure(run(HANDBOOK, mock), "No space left on device", ".foar/logs")
    assert not (mock / files.REPORT).exists()
    (small_disk / "ballast").unlink()
    succeed(HANDBOOK, mock)
    assert published(mock) == published(mock_built)


def test_results_may_be_a_link_to_another_disk(mock_built, mock, small_disk):
    (mock / "results").symlink_to(shutil.move(mock / "results", small_disk))
    (mock / files.REPORT).unlink()
    succeed(HANDBOOK, mock)
    assert published(mock) == published(mock_built)


def test_a_write_that_stops_halfway_leaves_no_report(mock):
    (mock / files.REPORT).unlink()
    limited = ["bash", "-c", 'ulimit -f 1000 && exec "$@"', "-", *HANDBOOK]
    short_failure(run(limited, mock), "File too large", "handbook.html", "report.log")
    assert not list(mock.glob("results/*.html")) and not list(mock.glob(".foar/scratch/*"))


@pytest.mark.parametrize("name", [".", "results"])
def test_an_unwritable_folder(tmp_path, name):
    (tmp_path / name).mkdir(exist_ok=True)
    (tmp_path / name).chmod(0o555)
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if as_user and not shutil.which("setpriv"):
        pytest.skip("root can write anywhere, and setpriv is not here to stop that")
    done = run([*as_user, *HANDBOOK, "--out", tmp_path], ROOT)
    short_failure(done, "Permission denied" if name == "." else "not a writable", str(tmp_path))
