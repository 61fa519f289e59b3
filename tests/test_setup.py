"""The set-up of .venv. No test needs a network.

Most use stand-ins for venv, pip, uv and the other Pythons. Those marked slow run the real pip and
uv, on a project of one small package.
"""

import json
import os
import shutil
import signal
import sys
import sysconfig
import zipfile
from pathlib import Path

import pip
import pytest
import uv
from project import ROOT, edit, finish, load, run, succeed, wait_for

from setting_up.commands import Outcome

SET_UP = [sys.executable, "tools/setup_env.py"]
THIS_PYTHON = os.path.realpath(sys._base_executable)

# `python -m NAME` finds these stand-ins first, since they are in the working folder.
VENV = f"""
import os, sys
os.makedirs(sys.argv[-1] + "/bin")
os.symlink({THIS_PYTHON!r}, sys.argv[-1] + "/bin/python")
print("home =", {os.path.dirname(THIS_PYTHON)!r}, file=open(sys.argv[-1] + "/pyvenv.cfg", "w"))
"""
INSTALLER = f"""
import os, shutil, sys, time
name = os.path.basename(sys.argv[0])[:-3]
real = {{"pip": [sys.executable, {pip.__path__[0]!r}], "uv": [{uv.find_uv_bin()!r}]}}[name]
has_settings = os.path.exists("pip.conf") or os.path.exists("real") or "PIP_NO_INDEX" in os.environ
if "config" in sys.argv and not has_settings:
    sys.exit()  # the real pip would take a second to list nothing
if "config" in sys.argv or (os.path.exists("real") and sys.argv[-1] != "uv"):
    os.execv(real[0], real + sys.argv[1:])
print(name, sys.argv[-1], file=open("calls", "a"))
if "find" in sys.argv:
    print("warning: a Python on PATH does not run", file=sys.stderr)
    sys.exit(print(os.path.abspath("known/python3")) if os.path.exists("known") else 2)
if "python" in sys.argv:
    shutil.copytree("downloadable", ".venv/python/cpython-3.13.9/bin")
if name == "uv":
    given = [key + "=" + value for key, value in os.environ.items() if key.startswith("UV_")]
    print(*sys.argv, *given, sep="\\n", file=open("given", "w"))
if os.path.exists("hang-" + name):
    open(".venv/half-installed", "w").close()
    os.rename("hang-" + name, "hung")
    time.sleep(600)
if os.path.exists("break-" + name):
    sys.exit("error: " + name + " is broken")
"""


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("FOAR_", "UV_", "PIP_"))]:
        monkeypatch.delenv(name)
    for name in ("PYTHON", "MAKEFLAGS"):  # of a `make test` that started this test
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    clone = tmp_path / "a clone"
    shutil.copytree(ROOT / "tools", clone / "tools")
    for name in ("requirements.lock", "pyproject.toml", "Makefile"):
        shutil.copy(ROOT / name, clone)
    for name, code in {"venv": VENV, "pip": INSTALLER, "uv": INSTALLER}.items():
        (clone / f"{name}.py").write_text(code)
    (clone / "tools/setting_up/check.py").write_text("")
    return clone


def calls(clone):
    return (clone / "calls").read_text().splitlines()


def failure(command, clone, **variables):
    done = run(command, clone, **variables)
    assert done.returncode != 0 and "Traceback" not in done.stdout, done.stdout
    return done.stdout


def is_ready(clone):
    return (clone / ".venv/ready.json").exists()


# The installers


def test_uv_installs_once(clone):
    assert "setting up" in succeed(SET_UP, clone)
    assert succeed(SET_UP, clone) == ""
    assert calls(clone) == ["pip uv", "uv ."]


def test_uv_is_given_pips_settings(clone):
    (clone / "pip.conf").write_text(
        "[global]\nindex-url = file:///other\nextra-index-url =\n  file:///a\n  file:///b\n"
        "timeout = 9\n[install]\nindex-url = file:///mirror\nfind-links = /other\n"
    )
    succeed(SET_UP, clone, PIP_CONFIG_FILE=str(clone / "pip.conf"), PIP_FIND_LINKS="/c /d")
    given = (clone / "given").read_text().splitlines()
    assert not [line for line in given if line.endswith("/other")]
    assert set(given) >= {
        *("UV_INDEX_URL=file:///mirror", "UV_EXTRA_INDEX_URL=file:///a file:///b"),
        *("--find-links=/c", "--find-links=/d"),
    }


@pytest.mark.parametrize("variable", ["PIP_NO_INDEX", "PIP_ONLY_BINARY", "PIP_PROXY"])
def test_any_other_setting_of_pips_is_left_to_pip(clone, variable):
    (clone / "pip.conf").touch()
    assert "using pip" in succeed(SET_UP, clone, PIP_QUIET="1", **{variable: "1"})
    assert calls(clone) == ["pip ."]


def test_pip_takes_over_where_uv_fails(clone):
    (clone / "break-uv").touch()
    assert "trying pip" in succeed([*SET_UP, "lab"], clone)
    assert calls(clone) == ["pip uv", "uv .[lab]", "pip .[lab]"]


def test_pip_on_request_and_its_failure(clone):
    (clone / "break-pip").touch()
    assert "failed: error: pip is broken" in failure(SET_UP, clone, FOAR_INSTALLER="pip")
    assert calls(clone) == ["pip ."]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ERROR: No matching distribution found for hatchling>=1.27", "hatchling>=1.27 was not"),
        ("    The user requested (constraint) typst==0.15.2", "typst==0.15.2 was not"),
        ("  ERROR: Failed building wheel for immutables", "immutables could not be compiled"),
        ("ERROR: No space left on device", "No space left"),
    ],
)
def test_the_cause_is_not_pips_closing_note(line, cause):
    note = "note: This error originates from a subprocess, and is likely not a problem with pip."
    assert cause in Outcome(succeeded=False, output=f"{line}\n\n{note}\n").cause


def test_the_package_at_fault_is_the_last_that_pip_itself_took_up():
    output = """Obtaining file:///foar
Collecting numpy>=2.0 (from foar==1)
Collecting example>=1.2 (from foar==1)
  Installing build dependencies: finished with status 'error'
      Collecting packaging>=26
          The user requested (constraint) packaging==25.0
"""
    assert Outcome(succeeded=False, output=output).cause.startswith("example could not be built")


# When .venv is ready


def test_an_interrupted_set_up_starts_again(clone, start):
    (clone / "hang-uv").touch()
    wait_for(clone / "hung", process := start(SET_UP, clone))
    os.killpg(process.pid, signal.SIGKILL)
    finish(process)
    assert "setting up" in succeed(SET_UP, clone)
    assert not (clone / ".venv/half-installed").exists()


def test_an_installer_that_installs_nothing_is_found_out(clone):
    shutil.copy(ROOT / "tools/setting_up/check.py", clone / "tools/setting_up")
    # The check must not be satisfied by the packages of another environment.
    said = failure(SET_UP, clone, PYTHONPATH=sysconfig.get_path("purelib"))
    assert "does not work" in said and not is_ready(clone)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("requirements.lock", "\npyparsing==", "\npyparsing==9", "but the lock file has ==9"),
        ("tools/setting_up/check.py", 'needs("foar"', 'needs("gone"', "gone is not installed"),
        ("tools/setting_up/check.py", '"zmq"', '"zmq.gone"', "zmq.gone does not load"),
    ],
)
def test_the_check_names_a_fault_in_the_environment(clone, file, old, new, message):
    check = [
        sys.executable,
        shutil.copy(ROOT / "tools/setting_up/check.py", clone / "tools/setting_up"),
    ]
    edit(clone / file, old, new)
    done = run(check, clone)
    assert done.returncode == 1 and message in done.stdout


def test_the_set_up_starts_again_if_its_python_is_gone(clone):
    succeed(SET_UP, clone)
    (clone / ".venv/bin/python").unlink()
    (clone / ".venv/bin/python").symlink_to(clone / "a removed conda environment/bin/python")
    assert "setting up" in succeed(SET_UP, clone)


def test_an_extra_is_added_without_a_new_set_up(clone):
    succeed(SET_UP, clone)
    said = succeed([*SET_UP, "lab"], clone)
    assert "adding the lab packages" in said and "setting up" not in said
    assert load(clone / ".venv/ready.json")["extras"] == ["lab"]


def test_a_failed_extra_leaves_the_rest_ready(clone):
    succeed(SET_UP, clone)
    (clone / "break-pip").touch()
    failure([*SET_UP, "lab"], clone)
    assert succeed(SET_UP, clone) == "" and load(clone / ".venv/ready.json")["extras"] == []


def test_an_environment_that_venv_links_to_is_left_alone(clone, tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other/mine").touch()
    (clone / ".venv").symlink_to(tmp_path / "other")
    succeed(SET_UP, clone)
    assert os.listdir(tmp_path / "other") == ["mine"]


# The choice of Python


def stand_in_python(path, version, **changes):
    """A program that describes itself as that version, and is otherwise this Python."""
    fields = {"path": str(path), "version": [3, version], "is_standard": True}
    fields |= {"has_venv": True, "can_compile": False, **changes}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(
        f"#!/bin/sh\nif [ \"$1\" = -c ]; then echo '{json.dumps(fields)}'; "
        f'else exec "{THIS_PYTHON}" "$@"; fi\n'
    )
    path.chmod(0o755)
    return path


@pytest.fixture
def machine(clone, monkeypatch):
    """Gives the command for a machine whose only Python, so far, is of the given version."""
    monkeypatch.setenv("PATH", str(clone / "bin"))
    monkeypatch.setenv("PYENV_ROOT", str(clone / "pyenv"))

    def command(version, **changes):
        python = stand_in_python(clone / "bin/python3", version, **changes)
        pretend = f"import sys; sys._base_executable = {str(python)!r}; sys.path.append('tools')"
        return [sys.executable, "-c", f"{pretend}; import setting_up.environment as e; e.main()"]

    return command


def chosen(clone):
    return Path(load(clone / ".venv/ready.json")["python"]).relative_to(clone).as_posix()


@pytest.mark.parametrize("version", [9, 15])
@pytest.mark.parametrize("place", ["bin/python3.12", "pyenv/versions/3.12.1/bin/python3"])
def test_a_suitable_python_is_found(clone, machine, version, place):
    stand_in_python(clone / place, 12)
    (clone / "bin").mkdir(exist_ok=True)
    (clone / "bin/python3.13").symlink_to("/usr/bin/false")  # as pyenv's stubs do, it fails
    succeed(machine(version), clone)
    assert chosen(clone) == place


@pytest.mark.parametrize("flaw", [{"has_venv": False}, {"is_standard": False}])
def test_the_default_python_is_kept_unless_it_has_a_flaw(clone, machine, flaw):
    stand_in_python(clone / "bin/python3.13", 13)
    succeed(machine(11), clone)
    assert chosen(clone) == "bin/python3"
    shutil.rmtree(clone / ".venv")
    succeed(machine(11, **flaw), clone)
    assert chosen(clone) == "bin/python3.13"


@pytest.mark.parametrize(("folder", "downloads"), [("known", 0), ("downloadable", 1)])
def test_uv_finds_a_python_or_else_downloads_one(clone, machine, folder, downloads):
    stand_in_python(clone / folder / "python3", 13)
    succeed(machine(14, can_compile=True), clone)
    assert chosen(clone) == f"{folder}/python3" and calls(clone).count("uv 3.13") == downloads
    assert not (clone / ".venv/uv").exists()


def test_a_downloaded_python_outlasts_a_change_of_the_lock_file(clone, machine):
    stand_in_python(clone / "downloadable/python3", 13)
    succeed(machine(15), clone)
    edit(clone / "requirements.lock", "\npyparsing==", "\npyparsing==9")
    assert "setting up" in succeed(machine(15), clone)
    assert calls(clone).count("uv 3.13") == 1


def test_no_python_is_downloaded_for_a_set_up_without_an_index(clone, machine):
    stand_in_python(clone / "downloadable/python3", 13)
    failure(machine(15), clone, PIP_NO_INDEX="1")
    assert "uv 3.13" not in calls(clone)


def test_a_compiler_makes_up_for_one_missing_wheel(clone, machine):
    assert "will be compiled" in succeed(machine(14, can_compile=True), clone)
    assert chosen(clone) == "bin/python3"


@pytest.mark.parametrize(("version", "can_compile"), [(10, True), (14, False), (15, True)])
def test_without_a_usable_python_it_says_what_to_install(clone, machine, version, can_compile):
    said = failure(machine(version, can_compile=can_compile), clone)
    assert "need Python 3.11 to 3.13" in said and "uv python install 3.13" in said
    assert not {"uv .", "pip ."} & set(calls(clone))


def test_the_remedy_for_a_missing_venv_is_in_the_message(clone, machine):
    assert "apt install python3.12-venv" in failure(machine(12, has_venv=False), clone)


def test_a_named_python_is_obeyed_and_then_kept(clone, machine):
    stand_in_python(clone / "bin/python3.12", 12)
    succeed(machine(15), clone)
    assert "must be compiled" in succeed([*machine(15), "--this-python"], clone)
    assert chosen(clone) == "bin/python3"
    assert succeed([*machine(15), "--this-python"], clone) == succeed(machine(15), clone) == ""


def test_a_named_python_that_is_too_old_costs_no_environment(clone, machine):
    stand_in_python(clone / "bin/python3.12", 12)
    succeed(machine(10), clone)
    assert "too old" in failure([*machine(10), "--this-python"], clone)
    assert is_ready(clone)


def test_make_starts_the_set_up_with_a_python_that_runs(clone):
    (clone / "bin").mkdir()
    (clone / "bin/python3").symlink_to("/usr/bin/false")
    make, only_bin = [shutil.which("make"), "--dry-run"], {"PATH": str(clone / "bin")}
    assert "foar needs Python 3.11" in failure(make, clone, **only_bin)
    (clone / "bin/python3.12").symlink_to(THIS_PYTHON)
    assert "python3.12 tools/setup_env.py\n" in succeed(make, clone, **only_bin)
    named = succeed([*make, "PYTHON=my python"], clone, **only_bin)
    assert '"my python" tools/setup_env.py --this-python' in named


# The real installers

PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import os, shutil
def build_editable(folder, *arguments, **options):
    return os.path.basename(shutil.copy("top-1-py3-none-any.whl", folder))
build_wheel = build_editable
"""


def wheel(folder, name, more_metadata=""):
    with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as archive:
        about = f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{more_metadata}"
        archive.writestr(f"{name}.py", "")
        archive.writestr(f"{name}-1.dist-info/METADATA", about)
        archive.writestr(f"{name}-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{name}-1.dist-info/RECORD", "")


@pytest.fixture
def small_project(clone, tmp_path, monkeypatch):
    """A project that needs the package `example`, which is in a folder of wheels."""
    wheels = tmp_path / "wheels"
    wheels.mkdir()
    wheel(wheels, "example")
    wheel(clone, "top", "Requires-Dist: example\n")
    (clone / "real").touch()
    (clone / "pyproject.toml").write_text(PROJECT)
    (clone / "backend.py").write_text(BACKEND)
    (clone / "requirements.lock").write_text("example==1\n")
    (clone / "tools/setting_up/check.py").write_text("import example, top")
    monkeypatch.setenv("PIP_INDEX_URL", wheels.as_uri())
    monkeypatch.setenv("PIP_FIND_LINKS", str(wheels))
    monkeypatch.setenv("PIP_DISABLE_PIP_VERSION_CHECK", "1")
    monkeypatch.setenv("UV_CACHE_DIR", str(tmp_path / "cache"))
    return clone


@pytest.mark.slow
@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_no_setting_of_the_users_diverts_the_installer(small_project, tmp_path, installer):
    other = tmp_path / "other"
    succeed([sys.executable, "-m", "venv", "--without-pip", other], tmp_path)
    before = set(other.rglob("*"))
    (tmp_path / "pip.conf").write_text(f"[global]\nuser = true\n[install]\ntarget = {other}\n")
    (small_project / "uv.toml").write_text(f'[pip]\ntarget = "{other}"\n')
    said = succeed(
        SET_UP,
        small_project,
        FOAR_INSTALLER=installer,
        UV_PYTHON=str(other / "bin/python"),
        UV_WORKING_DIR=str(other),
        VIRTUAL_ENV=str(other),
        PIP_CONFIG_FILE=str(tmp_path / "pip.conf"),
        PIP_PREFIX=str(other),
        PIP_NO_DEPS="1",
    )
    assert "ignoring pip's setting target" in said and "using pip" not in said
    assert "uv failed" not in said and set(other.rglob("*")) == before


@pytest.mark.slow
def test_a_package_missing_from_a_folder_of_wheels_is_named(small_project, tmp_path):
    (tmp_path / "wheels/example-1-py3-none-any.whl").unlink()
    said = failure(SET_UP, small_project, PIP_NO_INDEX="1")
    assert "failed: example" in said and "was not found" in said and not is_ready(small_project)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("requires", "backend", "reason"),
    [
        ('["tool>=2"]', "", "tool"),  # the lock file holds this tool back
        ("[]", "raise OSError('no compiler')", "no compiler"),
    ],
)
def test_a_package_that_cannot_be_built_is_named(
    small_project, tmp_path, requires, backend, reason
):
    wheels = tmp_path / "wheels"
    (wheels / "example-1-py3-none-any.whl").unlink()
    wheel(wheels, "tool")
    (small_project / "requirements.lock").write_text("example==1\ntool==1\n")
    with zipfile.ZipFile(wheels / "example-1.zip", "w") as source:
        source.writestr("example-1/pyproject.toml", PROJECT.replace("[]", requires))
        source.writestr("example-1/backend.py", backend)
    said = failure(SET_UP, small_project, PIP_NO_INDEX="1", PIP_QUIET="1")
    _, _, cause = said.partition("failed: example-1.zip could not be built from its source: ")
    assert reason in cause.splitlines()[0], said
