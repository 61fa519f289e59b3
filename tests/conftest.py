import compileall
import fcntl
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from project import ROOT, SNAKEMAKE, copy_sources, succeed

from verification import certificate, comparing, printing, reading, rebuilding


def pytest_collection_modifyitems(items):
    for item in items:
        if {"built", "mock_built"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


def build_once(factory, name, sources):
    """A clean build by plain Snakemake, which the processes of a parallel run share."""
    base = factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (base / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (base / name).exists():
            compileall.compile_dir(sources(base / name), quiet=2)
            succeed(SNAKEMAKE, base / name)
    assert (base / name / "results/manifest.json").exists(), "the build failed in another test"
    return base / name


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The handbook, in an awkwardly named folder. Tests only read it.

    While working on one test, set FOAR_BUILT to a checkout that is already built, to save a build.
    """
    if "FOAR_BUILT" in os.environ:
        return Path(os.environ["FOAR_BUILT"]).absolute()
    return build_once(tmp_path_factory, "the handbook's földer", copy_sources)


@pytest.fixture
def project(built, tmp_path):
    """A copy of the clean build, to change."""
    left_out = shutil.ignore_patterns(".venv", ".git", ".*_cache")
    return shutil.copytree(built, tmp_path / "a copy", ignore=left_out)


@pytest.fixture(scope="session")
def page(built):
    return (built / "results/handbook.html").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def rebuilt(built):
    return rebuilding.read(built)


@pytest.fixture
def check(rebuilt):
    """The certificate for a path, with its text. The session's build stands in for the rebuild."""

    def check(path, rebuilt=rebuilt):
        given = reading.read(path)
        found = certificate.certificate("it", given, rebuilt, comparing.compare(given, rebuilt))
        return found | {"text": "\n".join(printing.lines(found))}

    return check


@pytest.fixture
def check_page(check, tmp_path):
    def check_page(source):
        (tmp_path / "report.html").write_text(source, encoding="utf-8")
        return check(tmp_path / "report.html")

    return check_page


@pytest.fixture
def folder(built, tmp_path):
    """A copy of the build's results and figures, to change."""
    for name in ("results", "figures"):
        shutil.copytree(built / name, tmp_path / "build" / name)
    return tmp_path / "build"


def mock_sources(folder):
    """The real rules and machinery, with the instant steps of mock_steps.py."""
    with (copy_sources(folder) / "workflow/machinery/job.py").open("a") as job:
        job.write("\nfrom mock_steps import call\n")
    shutil.copy(ROOT / "tests/mock_steps.py", folder / "workflow")
    return folder


@pytest.fixture(scope="session")
def mock_built(tmp_path_factory):
    return build_once(tmp_path_factory, "the mock's földer", mock_sources)


@pytest.fixture
def mock(mock_built, tmp_path):
    """A copy of the finished mock build, to change."""
    return shutil.copytree(mock_built, tmp_path / "a mock")


@pytest.fixture
def fresh_mock(mock):
    for name in ("results", "figures", ".foar", ".snakemake"):
        shutil.rmtree(mock / name)
    return mock


@pytest.fixture
def start():
    """Starts a command as a terminal would, and leaves nothing of it running after the test."""
    started = []

    def heed_signals():  # the tests may run under nohup or in the background, which ignore these
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    def launch(command, folder):
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            preexec_fn=heed_signals,
        )
        started.append(process)
        return process

    yield launch
    for process in started:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
