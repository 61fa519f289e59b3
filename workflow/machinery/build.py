"""The Snakefile's side of the machinery: settings, commands, the lock, and what is out of date.

Reading the Snakefile writes nothing and waits for nothing. The rest happens as Snakemake plans each
job, which is also the first moment at which it tells a build from a dry run.
"""

import fcntl
import json
import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from contextlib import chdir, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from snakemake.logging import logger

from machinery import ROOT, BuildError, Config, explain, settings, stamps, store
from machinery.internals import Refusal, Workflow
from machinery.job import place

#: Every rule's command. It is not a `script:`, which fails if the interpreter's path has a space.
RUN = "{params.step} --input {input:q} --output {output:q} --log {log:q}"
_FROZEN = store.STATE / "config.json"
_held: dict[Path, IO[str]] = {}  # the lock on each folder, which lasts as long as the process


@dataclass(frozen=True)
class _Command:
    build: "Build"
    step: stamps.Step

    def __call__(self, wildcards: object, output: object) -> str:
        """Snakemake keeps no record of a parameter that asks for ``output``.

        A record would count a moved folder as a change, and cost an import of pandas on every run.
        """
        words = [sys.executable, str(ROOT / "workflow/run.py"), self.step.module]
        if self.step.settings:
            words += ["--settings", json.dumps(self.step.settings)]
        if self.step.reads:
            words += ["--reads", *self.step.reads]
        return shlex.join(words)


class Build:
    def __init__(self, workflow: Any, changes: Config) -> None:
        self._workflow = Workflow(workflow)
        self._judged: set[str] = set()
        try:
            if self._workflow.is_cluster_job and not self._workflow.is_module:
                # A cluster job reads the Snakefile again, when the config may have been edited.
                self.config: Config = json.loads(_FROZEN.read_bytes())
            else:
                self.config = settings.requested(changes)
        except (BuildError, OSError) as error:
            raise Refusal(explain(error)) from None

    def step(self, module: str, *keys: str, reads: Sequence[str] = (), **values: Any) -> _Command:
        chosen = {key: self.config[key] for key in keys} | values
        return _Command(self, stamps.Step(module, chosen, list(reads)))

    def watch(self) -> None:
        """Have each job judged by its stamp when it is planned."""
        for rule in () if self._workflow.is_cluster_job else self._workflow.rules:
            command = rule.params.get("step")
            if isinstance(command, _Command) and command.build is self:
                self._workflow.on_planning(rule, partial(self._judge, command.step))

    def withdraw(self, *paths: str) -> None:
        """Remove those that this build failed to remake, lest they pass for its results."""
        for path in self._workflow.unmade().intersection(paths):
            with suppress(OSError):
                if Path.cwd().resolve() == ROOT or _is_ours(path):
                    Path(path).unlink()

    def _judge(self, step: stamps.Step, inputs: list[str], targets: list[str], log: str) -> None:
        if log in self._judged:
            return
        self._judged.add(log)
        (folder, job), outputs = place(log), _relative(targets, log)
        if self._workflow.writes():
            self._begin(folder)
            with chdir(folder):
                _check_writable(outputs)
        if any(map(os.path.lexists, targets)) or self._workflow.only_touches():
            inputs = _relative(inputs, log)
            with chdir(folder):
                why = stamps.outdated(job, step, inputs, outputs)
            if why:
                self._force(f"{job} is out of date: {why}", targets)

    def _force(self, reason: str, targets: list[str]) -> None:
        """Refuses the options that would keep the old outputs, and so pass them off as new."""
        refused = f"{reason}. The manifest vouches for what made each file, so"
        if self._workflow.only_touches():
            raise BuildError(f"{refused} --touch cannot mark it as done; run it instead")
        if self._workflow.ignores_a_trigger() and all(map(os.path.lexists, targets)):
            raise BuildError(f"{refused} --rerun-triggers cannot pass over it; drop that option")
        logger.info(reason)
        self._workflow.force(targets)

    def _begin(self, folder: Path) -> None:
        if (folder := folder.resolve()) in _held:
            return
        folder.mkdir(parents=True, exist_ok=True)
        with chdir(folder):
            _held[folder] = store.lock("build", fcntl.LOCK_EX, "another build")
            with store.lock("jobs", fcntl.LOCK_EX, "jobs left by a killed build"):
                shutil.rmtree(store.SCRATCH, ignore_errors=True)
        self._workflow.forget_files()  # what Snakemake saw before it waited
        if self._workflow.uses_a_cluster() and not self._workflow.is_module:
            store.replace(_FROZEN, json.dumps(self.config).encode())


def _relative(paths: Sequence[str], log: str) -> list[str]:
    return [os.path.relpath(path, place(log)[0]) for path in paths]


def _check_writable(outputs: list[str]) -> None:
    for folder in sorted({folder for path in outputs for folder in Path(path).parents}):
        if os.path.lexists(folder) and not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise BuildError(f"cannot write in {folder.absolute()}: not a writable folder")
    if Path.cwd().resolve() == ROOT:  # in a checkout, the outputs' names are the project's
        return
    for path in outputs:
        if os.path.lexists(path) and not _is_ours(path):
            raise BuildError(
                f"will not overwrite {Path(path).absolute()}, which foar did not write or which "
                "has changed since; move it away or build in another folder"
            )


def _is_ours(path: str) -> bool:
    if path.startswith(f"{store.STATE}/") or store.is_ours(path):
        return True
    # A manifest vouches for results that were copied without their records.
    with suppress(OSError, ValueError, KeyError, TypeError):
        manifest = json.loads(Path(store.MANIFEST).read_bytes())
        if "foar" in manifest["versions"]:
            return path == store.MANIFEST or manifest["outputs"][path] == store.sha256(path)
    return False
