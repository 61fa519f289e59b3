"""Makes ``.venv`` match the lock file: ``python3 tools/setup_env.py [EXTRA ...]``.

It installs with uv, which is given pip's settings. It uses pip itself if uv fails or cannot follow
one of them, or if ``FOAR_INSTALLER=pip`` is set. It is safe to interrupt. A marker is written only
when a set-up has finished, and an environment without the right marker is made again from nothing.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("foar: error: Python 3.11 or later is needed; name one with make PYTHON=python3.12")

import ast
import fcntl
import hashlib
import json
import os
import re
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV, STATE = ROOT / ".venv", ROOT / ".foar"
PYTHON, MARKER, LOG = VENV / "bin/python", VENV / "ready.json", STATE / "logs/setup.log"
LOCKED = ("--constraint", "requirements.lock")

# pip's settings that uv can follow. An address may hold a password, so it goes in a variable.
UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "cert": "SSL_CERT_FILE",
}
UV_OPTIONS = ("find-links", "constraint", "trusted-host")
# And those that have no say in what is installed, or from where.
HARMLESS = re.compile(
    "(default-)?timeout|retries|(no-)?cache-dir|disable-pip-version-check|root-user-action"
    "|progress-bar|quiet|verbose|no-color|no-input|require-virtualenv|break-system-packages"
    "|config-file"
)


def set_up(extras: set[str], lock: int) -> None:
    wanted = hashlib.sha256(bytes(ROOT))  # an environment cannot be moved
    for name in ("requirements.lock", "pyproject.toml"):
        wanted.update((ROOT / name).read_bytes())
    installed = None
    with suppress(OSError, ValueError):
        installed = (
            json.loads(MARKER.read_bytes()).get(wanted.hexdigest()) if PYTHON.exists() else None
        )
    if installed is not None and extras <= set(installed):
        return
    print("foar: setting up .venv, which takes about a minute", file=sys.stderr)
    MARKER.unlink(missing_ok=True)
    LOG.write_bytes(b"")
    if installed is None:
        create(lock)
    extras |= set(installed or ())
    if not install(f".[{','.join(sorted(extras))}]" if extras else ".", lock):
        if installed is not None:  # an extra was refused; the rest still works
            MARKER.write_text(json.dumps({wanted.hexdigest(): installed}))
        fail(last_error())
    MARKER.write_text(json.dumps({wanted.hexdigest(): sorted(extras)}))


def create(lock: int) -> None:
    shutil.rmtree(VENV, ignore_errors=True)
    python = getattr(sys, "_base_executable", sys.executable)  # we may be running from .venv
    if succeeds(lock, python, "-m", "venv", VENV):
        return
    if re.search(rb"ensurepip is not|No module named '?(ensurepip|venv)", LOG.read_bytes()):
        package = "python{}.{}-venv".format(*sys.version_info)
        fail(f"this Python lacks venv or pip; on Debian or Ubuntu, run: sudo apt install {package}")
    fail(last_error())


def install(target: str, lock: int) -> bool:
    pip, wanted = (PYTHON, "-m", "pip", "install", *LOCKED), ("--editable", target)
    settings = pips_settings()
    if foreign := sorted(settings.keys() - {*UV_VARIABLES, *UV_OPTIONS}):
        print(f"foar: pip has the setting {foreign[0]}, so using pip, not uv", file=sys.stderr)
    elif os.environ.get("FOAR_INSTALLER") != "pip":
        # Without bytecode, every job of the first build would compile what it imports.
        uv: list[str | Path] = [PYTHON, "-m", "uv", "pip", "install", *LOCKED, "--compile-bytecode"]
        uv += ["--index-strategy=unsafe-best-match"]  # as pip does, look in every index
        uv += [f"--{key}={value}" for key in UV_OPTIONS for value in settings.get(key, "").split()]
        variables = {name: settings[key] for key, name in UV_VARIABLES.items() if key in settings}
        if succeeds(lock, *pip, "uv") and succeeds(lock, *uv, *wanted, **variables):
            return True
        print("foar: uv failed, so trying pip, which is slower", file=sys.stderr)
    return succeeds(lock, *pip, *wanted)


def pips_settings() -> dict[str, str]:
    """What `pip install` would obey, from its files and its variables. uv reads neither."""
    listed = subprocess.run([PYTHON, "-m", "pip", "config", "list"], cwd=ROOT, capture_output=True)
    found = re.findall(r"(?m)^(\S+)\.([\w-]+)=(['\"].*)$", os.fsdecode(listed.stdout))
    return {
        key: " ".join(ast.literal_eval(value).split())
        for wanted in ("global", "install", ":env:")  # the last wins
        for section, key, value in found
        if section == wanted and not HARMLESS.fullmatch(key)
    }


def succeeds(lock: int, *command: str | Path, **variables: str) -> bool:
    """The child holds the lock too: if only we are killed, the next set-up waits for it."""
    with LOG.open("ab") as log:
        status = subprocess.call(
            command, cwd=ROOT, env=os.environ | variables, stdout=log, stderr=log, pass_fds=[lock]
        )
    if status < 0:
        fail("it was killed")
    return status == 0


def last_error() -> str:
    lines = LOG.read_text(errors="replace").strip().splitlines() or ["no message"]
    return ([line for line in lines if "error" in line.lower()] or lines)[-1].strip()


def fail(cause: str) -> NoReturn:
    sys.exit(f"foar: error: the set-up failed: {cause}\nfoar: log: {LOG}")


def main() -> None:
    try:
        LOG.parent.mkdir(parents=True, exist_ok=True)
        with (STATE / "setup.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            set_up(set(sys.argv[1:]), lock.fileno())
    except OSError as error:
        sys.exit(f"foar: error: the set-up failed: {error.strerror}: {error.filename or VENV}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
