"""The set-up of .venv, with stand-ins for venv, pip and uv that need no network."""

import os
import shutil
import signal
import sys
import sysconfig

import pytest
from project import ROOT, finish, run, succeed, wait_for

SET_UP = [sys.executable, "tools/setup_env.py"]

# `python -m NAME` finds these first, since they are in the working folder.
VENV = """
import os, sys
os.makedirs(".venv/bin")
os.symlink(sys.executable, ".venv/bin/python")
"""
INSTALLER = """
import os, sys, time
name = os.path.basename(sys.argv[0])[:-3]
if "config" in sys.argv:
    os.execv(sys.executable, [sys.executable, "-P", "-m", "pip", *sys.argv[1:]])  # the real one
print(name, sys.argv[-1], file=open("calls", "a"))
if name == "uv":
    given = [f"{key}={value}" for key, value in os.environ.items() if key.startswith("UV_")]
    print(*sys.argv, *given, sep="\\n", file=open("given", "w"))
if os.path.exists(f"hang-{name}"):
    open(".venv/half-installed", "w"), os.remove(f"hang-{name}"), open("hung", "w"), time.sleep(600)
if os.path.exists(f"break-{name}"):
    sys.exit(f"error: {name} is broken")
"""


@pytest.fixture
def clone(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("FOAR_", "UV_", "PIP_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PYTHONPATH", sysconfig.get_path("purelib"))  # where the real pip is
    shutil.copytree(ROOT / "tools", tmp_path / "tools")
    for name in ("requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    for name, code in {"venv": VENV, "pip": INSTALLER, "uv": INSTALLER}.items():
        (tmp_path / f"{name}.py").write_text(code)
    return tmp_path


def calls(clone):
    return (clone / "calls").read_text().splitlines()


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
    given = (clone / "given").read_text()
    assert "other" not in given
    assert set(given.splitlines()) >= {
        *("UV_INDEX_URL=file:///mirror", "UV_EXTRA_INDEX_URL=file:///a file:///b"),
        *("--find-links=/c", "--find-links=/d"),
    }


@pytest.mark.parametrize("variable", ["PIP_NO_INDEX", "PIP_ONLY_BINARY", "PIP_PROXY"])
def test_any_other_setting_of_pips_is_left_to_pip(clone, variable):
    assert "using pip" in succeed(SET_UP, clone, **{variable: "1"})
    assert calls(clone) == ["pip ."]


def test_pip_takes_over_where_uv_fails(clone):
    (clone / "break-uv").touch()
    assert "trying pip" in succeed([*SET_UP, "lab"], clone)
    assert calls(clone) == ["pip uv", "uv .[lab]", "pip .[lab]"]


def test_pip_on_request_and_its_failure(clone):
    (clone / "break-pip").touch()
    done = run(SET_UP, clone, FOAR_INSTALLER="pip")
    assert done.returncode == 1 and "failed: error: pip is broken" in done.stdout
    assert calls(clone) == ["pip ."]


def test_the_remedy_for_a_missing_venv_is_in_the_message(clone):
    debian = "The virtual environment was not created successfully because ensurepip is not"
    (clone / "venv.py").write_text(f"raise SystemExit('{debian}\\navailable.')")
    done = run(SET_UP, clone)
    assert done.returncode == 1
    assert f"apt install python3.{sys.version_info.minor}-venv" in done.stdout


def test_an_interrupted_set_up_starts_again(clone, start):
    (clone / "hang-uv").touch()
    wait_for(clone / "hung", process := start(SET_UP, clone))
    os.killpg(process.pid, signal.SIGKILL)
    finish(process)
    assert "setting up" in succeed(SET_UP, clone)
    assert not (clone / ".venv/half-installed").exists()
