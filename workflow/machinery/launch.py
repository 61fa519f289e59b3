"""The build as a function, for ``foar handbook`` and ``foar verify``. It starts Snakemake."""

import json
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from machinery import ROOT, BuildError, Config, process

_LOGS = ".foar/logs"

# How the workflow's own lines begin, among Snakemake's. `job` and `internals` write them.
_OURS = "foar: "
_ERROR = "foar: error: "
_LOG = "foar: log: "

_PROGRESS = re.compile(r"(?P<done>\d+) of (?P<total>\d+) steps")  # as Snakemake reports it
_SYSTEM_FAILURE = re.compile(r"\[Errno \d+\]|died with|Killed")


class FailedBuild(BuildError):
    """``log`` is the file that says more. A build that was refused before any job has none."""

    def __init__(self, cause: str, log: Path | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.log = log


def build(
    folder: Path,
    *,
    cores: int,
    on_message: Callable[[str], None],
    on_progress: Callable[[int, int], None],
    config_file: IO[bytes] | None = None,
    changes: Config | None = None,
    added_filters: Sequence[Config] = (),
) -> None:
    """Build the handbook in ``folder``, or raise `FailedBuild`.

    The settings are the defaults, then those of ``config_file``, which may be a pipe, and then
    ``changes``. ``on_message`` is given each warning or notice, and ``on_progress`` the number of
    steps done and of all steps.
    """
    options: dict[str, Any] = {"changes": changes or {}, "filters": list(added_filters)}
    if config_file:
        options["config"] = config_file.name
    command = [sys.executable, "-P", "-m", "snakemake", "--cores", str(cores)]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--profile", "none"]
    command += ["--workflow-profile", str(ROOT / "profiles/default")]

    listener = _Listener(on_message, on_progress)
    with _build_folder(folder):
        status = process.run(
            command,
            on_line=listener.hear,
            folder=folder,
            variables={"FOAR_OPTIONS": json.dumps(options)},  # for `settings.requested`
            stdin=config_file,
        )
        if status != 0 and listener.cause:
            raise FailedBuild("\n".join(listener.cause), listener.log)
        if status != 0:
            raise _unexplained_failure(listener.lines, folder / _LOGS / "snakemake.log")


class _Listener:
    """Keeps the first failure of a build, and passes on its progress and its other messages."""

    def __init__(
        self, on_message: Callable[[str], None], on_progress: Callable[[int, int], None]
    ) -> None:
        self._on_message = on_message
        self._on_progress = on_progress
        self.lines: list[str] = []
        self.cause: list[str] = []
        self.log: Path | None = None

    def hear(self, line: str) -> None:
        self.lines.append(line)
        progress = _PROGRESS.match(line)
        # A failure runs from its first line to the name of its log.
        is_of_first_failure = (self.cause or line.startswith(_ERROR)) and not self.log
        if progress:
            self._on_progress(int(progress["done"]), int(progress["total"]))
        elif not line.startswith(_OURS):
            return
        elif not is_of_first_failure:
            self._on_message(line.removeprefix(_OURS))
        elif line.startswith(_LOG):
            self.log = Path(line.removeprefix(_LOG))
        else:
            self.cause.append(line.removeprefix(_ERROR).removeprefix(_OURS))


@contextmanager
def _build_folder(folder: Path) -> Iterator[None]:
    """Make the folders that a build needs, and leave none of them if it never begins."""
    logs = folder / _LOGS
    made = [path for path in (logs, *logs.parents) if not os.path.exists(path)]
    logs.mkdir(parents=True, exist_ok=True)
    try:
        yield
    except FailedBuild:
        with suppress(OSError):  # a job leaves a log, so the first rmdir fails and all is kept
            for path in made:
                if path == folder:  # new, and with no trace of a build but Snakemake's log
                    shutil.rmtree(folder / ".snakemake")
                path.rmdir()
        raise


def _unexplained_failure(lines: list[str], log: Path) -> FailedBuild:
    """Snakemake itself failed, or a job was killed: give the likeliest line, and keep the rest."""
    not_blank = [line.strip() for line in lines if line.strip()]
    system_failures = [line for line in not_blank if _SYSTEM_FAILURE.search(line)]
    candidates = system_failures or not_blank
    cause = f"the build stopped: {candidates[-1] if candidates else 'it was killed'}"
    try:
        log.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    except OSError as error:
        return FailedBuild(f"{cause}; the log {log} could not be written: {error.strerror}")
    return FailedBuild(cause, log)
