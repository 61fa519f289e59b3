"""Runs the set-up's programs, logs what they print, and finds the cause of a failure in it."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from setting_up import LOG, ROOT, SetupError

#: The user's variables that could make a program see, or write to, another environment.
#: pip's settings are among them: ``installers`` reads those and passes the safe ones on.
_WITHHELD = re.compile("PYTHON.*|UV_.*|PIP_.*|VIRTUAL_ENV|CONDA_PREFIX")
#: The exceptions say only where uv downloads from, how it connects and where it keeps its cache.
_PASSED_ON = re.compile(
    "UV_(INDEX.*|DEFAULT_INDEX|EXTRA_INDEX_URL|FIND_LINKS|KEYRING_PROVIDER|OFFLINE"
    "|HTTP_.*|CONCURRENT_.*|NATIVE_TLS|SYSTEM_CERTS|INSECURE_HOST|CACHE_DIR|NO_CACHE|LINK_MODE"
    "|PYTHON_DOWNLOADS.*|PYTHON_INSTALL_MIRROR|PYTHON_INSTALL_DIR)"
)

#: What pip prints about a package that it cannot install, and what we say. The first match wins.
_CAUSES = {
    r"No matching distribution found for (\S+)": "{} was not found",
    # pip reports a missing locked version as a conflict with the lock file.
    r"The user requested \(constraint\) (\S+?);?\s": "{} was not found, or conflicts with another",
    r"Failed building wheel for ([\w.-]+)": "{} could not be compiled",
}
_GENERAL = re.compile(
    "note:|subprocess-exited-with-error|metadata-generation-failed|Failed to build '"
)
#: pip's line as it takes up a package, from an index, a file or a folder. Its own are not indented.
_TAKEN_UP = re.compile(r"(?m)^(?:Collecting (?P<name>[\w.-]+)|Processing (?P<file>.+)|Obtaining )")
#: A step that pip takes with a package's source before it takes up the next package.
_PREPARING_FAILED = re.compile(
    r"(?m)^  (Installing \w+ dependencies|Getting requirements|Preparing metadata).*'error'$"
)


class Outcome(NamedTuple):
    succeeded: bool
    output: str

    @property
    def cause(self) -> str:
        """Why the program failed, beginning with the package at fault if there is one."""
        package = self._unbuilt_package
        if package:
            return f"{package} could not be built from its source: {self._reason}"
        return self._reason

    @property
    def _unbuilt_package(self) -> str:
        """pip's error about a package's source may name only a tool that the source asked for."""
        failure = _PREPARING_FAILED.search(self.output)
        taken_up = list(_TAKEN_UP.finditer(self.output[: failure.start()])) if failure else []
        if not taken_up:
            return ""
        name, file = taken_up[-1].group("name", "file")
        return name or os.path.basename((file or "foar").partition(" (from ")[0])

    @property
    def _reason(self) -> str:
        """pip's last lines are general notes, so look for those that name a package."""
        for pattern, message in _CAUSES.items():
            match = re.search(pattern, self.output)
            if match:
                return message.format(match[1])
        lines = [line.strip() for line in self.output.splitlines() if line.strip()]
        errors = [line for line in lines if "error" in line.lower() and not _GENERAL.search(line)]
        return (errors or lines or ["no message"])[-1]


def safe_variables() -> dict[str, str]:
    return {
        name: value
        for name, value in os.environ.items()
        if _PASSED_ON.fullmatch(name) or not _WITHHELD.fullmatch(name)
    }


def run(*command: str | Path, variables: dict[str, str] | None = None) -> Outcome:
    """Run a program in the checkout, with ``variables`` on top of the user's safe ones."""
    with LOG.open("ab") as log:
        log.write(os.fsencode(f"\n$ {shlex.join(map(str, command))}\n"))
        log.flush()
        start = log.tell()
        status = subprocess.call(
            command,
            cwd=ROOT,
            env={**safe_variables(), **(variables or {})},
            stdout=log,
            stderr=log,
            close_fds=False,  # the program shares the set-up's lock; see ``environment.main``
        )
    if status < 0:
        raise SetupError("it was killed")
    output = LOG.read_bytes()[start:].decode(errors="replace")
    return Outcome(succeeded=status == 0, output=output)


def say(message: str) -> None:
    print(f"foar: {message}", file=sys.stderr, flush=True)
