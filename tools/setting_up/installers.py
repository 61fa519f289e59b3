"""Installs the locked packages: with uv, which is fast, or else with pip.

Both follow the user's pip settings, so that a mirror or a folder of wheels needs naming only once.
"""

from __future__ import annotations

import ast
import os
import re
import subprocess
from pathlib import Path

from setting_up import LOCK_FILE, ROOT, VENV_PYTHON, SetupError
from setting_up.commands import Outcome, run, safe_variables, say

#: pip's settings that would install elsewhere, or install something else. They are ignored.
_DIVERTING = {
    *("python", "target", "prefix", "root", "user"),
    *("dry-run", "no-deps", "no-dependencies", "only-deps", "no-build-isolation"),
    *("requirement", "editable", "group", "platform", "python-version", "implementation", "abi"),
}
#: Those that have no say in what is installed, or from where. uv can do without them.
_HARMLESS = {
    *("timeout", "default-timeout", "retries", "cache-dir", "no-cache-dir", "config-file"),
    *("progress-bar", "quiet", "verbose", "no-color", "no-input", "disable-pip-version-check"),
    *("root-user-action", "require-virtualenv", "break-system-packages"),
}
#: Those that uv can follow. An address may hold a password, so it goes in a variable.
_UV_VARIABLES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "cert": "SSL_CERT_FILE",
}
_UV_OPTIONS = ("find-links", "constraint", "trusted-host")


def install(extras: set[str]) -> None:
    """Install foar and its dependencies in ``.venv``."""
    project = f".[{','.join(sorted(extras))}]" if extras else "."
    settings = pip_settings(VENV_PYTHON)
    for name in sorted(settings.keys() & _DIVERTING):
        say(f"ignoring pip's setting {name}, since everything must be installed in .venv")

    beyond_uv = settings.keys() - {*_DIVERTING, *_HARMLESS, *_UV_VARIABLES, *_UV_OPTIONS}
    if beyond_uv:
        say(f"pip has the setting {min(beyond_uv)}, so using pip, not uv")
    elif os.environ.get("FOAR_INSTALLER") != "pip":
        has_uv = pip_install(VENV_PYTHON, settings, "uv").succeeded
        if has_uv and _uv_install(settings, "--editable", project).succeeded:
            return
        say("uv failed, so trying pip, which is slower")

    outcome = pip_install(VENV_PYTHON, settings, "--editable", project)
    if not outcome.succeeded:
        raise SetupError(outcome.cause)


def pip_settings(python: Path) -> dict[str, str]:
    """What ``pip install`` would obey, from the user's files and variables."""
    variables = safe_variables()
    variables.update({name: value for name, value in os.environ.items() if name.startswith("PIP_")})
    # `pip config` obeys these two itself, and would then list too little.
    variables.update(PIP_QUIET="0", PIP_USER="0")
    command = [str(python), "-m", "pip", "config", "list"]
    # The list is not logged, since it may hold a password.
    listed = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True)
    if listed.returncode != 0:
        failure = Outcome(succeeded=False, output=os.fsdecode(listed.stdout + listed.stderr))
        raise SetupError(f"pip cannot read its settings: {failure.cause}")

    # A line reads: global.index-url='https://example.org/simple'
    lines = re.findall(r"(?m)^(\S+)\.([\w-]+)=(['\"].*)$", os.fsdecode(listed.stdout))
    settings = {}
    for wanted_section in ("global", "install", ":env:"):  # a later section wins
        for section, name, quoted_value in lines:
            if section == wanted_section:
                settings[name] = " ".join(ast.literal_eval(quoted_value).split())
    return {name: value for name, value in settings.items() if (name, value) != ("user", "0")}


def pip_install(python: Path, settings: dict[str, str], *arguments: str) -> Outcome:
    """pip cannot be told to skip one line of a file. So it reads none, and gets variables."""
    variables = {
        "PIP_" + name.upper().replace("-", "_"): value
        for name, value in settings.items()
        if name not in {*_DIVERTING, "quiet"}  # a quiet pip does not say which package failed
    }
    variables["PIP_CONFIG_FILE"] = os.devnull
    # Unlike an option, these variables also reach the pip that fetches the build tools. An older
    # pip reads the first there, and a newer one the second. A URI has no spaces to be split at.
    for name in ("PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"):
        variables[name] = f"{LOCK_FILE.as_uri()} {variables.get(name, '')}".strip()
    return run(python, "-m", "pip", "install", *arguments, variables=variables)


def _uv_install(settings: dict[str, str], *arguments: str) -> Outcome:
    options = [
        f"--python={VENV_PYTHON}",
        "--no-config",  # a uv.toml can name another place to install in
        f"--constraint={LOCK_FILE.name}",
        f"--build-constraint={LOCK_FILE.name}",
        "--compile-bytecode",  # or every job of the first build would compile what it imports
        "--index-strategy=unsafe-best-match",  # look in every index, as pip does
    ]
    for name in _UV_OPTIONS:
        options += [f"--{name}={value}" for value in settings.get(name, "").split()]
    variables = {
        variable: settings[name] for name, variable in _UV_VARIABLES.items() if name in settings
    }
    return run(VENV_PYTHON, "-m", "uv", "pip", "install", *options, *arguments, variables=variables)
