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
from machinery.job import folder_and_name, relative_paths

#: Every rule's command. It is not a `script:`, which fails if the interpreter's path has a space.
RUN = "{params.step} --input {input:q} --output {output:q} --log {log:q}"

#: A cluster job reads the Snakefile again, by which time the config may have been edited. So it
#: takes the config from this copy, which is made when the build starts.
_CONFIG_FOR_CLUSTER_JOBS = store.STATE / "config.json"

#: The open lock file of each folder that this process builds in. Closing one would unlock it.
_build_locks: dict[Path, IO[str]] = {}


@dataclass(frozen=True)
class _Command:
    """A rule's ``params.step``. Snakemake calls it to get the start of the shell command."""

    build: "Build"
    step: stamps.Step

    def __call__(self, wildcards: object, output: object) -> str:
        # ``output`` is unused, but Snakemake keeps no record of a parameter that asks for it.
        # A record would count a moved folder as a change, and cost an import of pandas each run.
        words = [sys.executable, str(ROOT / "workflow/run.py"), self.step.module]
        if self.step.settings:
            words += ["--settings", json.dumps(self.step.settings)]
        if self.step.reads:
            words += ["--reads", *self.step.reads]
        return shlex.join(words)


class Build:
    """One reading of the Snakefile. ``changes`` are the settings that Snakemake was given."""

    def __init__(self, workflow: Any, changes: Config) -> None:
        self._workflow = Workflow(workflow)
        self._planned_logs: set[str] = set()
        try:
            if self._workflow.is_cluster_job and not self._workflow.is_module:
                self.config: Config = json.loads(_CONFIG_FOR_CLUSTER_JOBS.read_bytes())
            else:
                self.config = settings.requested(changes)
        except (BuildError, OSError) as error:
            raise Refusal(explain(error)) from None

    def step(self, module: str, *keys: str, reads: Sequence[str] = (), **values: Any) -> _Command:
        """The command that runs a module of ``handbook``, for a rule's ``params.step``.

        The job's settings are these ``keys`` of the config, and any further ``values``. ``reads``
        holds glob patterns of the source files that it opens, besides those that it imports.
        """
        for key in keys:
            if key not in self.config:
                raise Refusal(
                    f"the step {module}, in workflow/rules, asks for an unknown setting {key!r}; "
                    f"the settings are {', '.join(self.config)}"
                )
        job_settings = {key: self.config[key] for key in keys} | values
        return _Command(self, stamps.Step(module, job_settings, list(reads)))

    def rerun_outdated_jobs(self) -> None:
        """Have each job compared with its stamp when it is planned. Call after the last rule."""
        if self._workflow.is_cluster_job:
            return  # the main process has already decided that this job must run
        for rule in self._workflow.rules:
            command = rule.params.get("step")
            # Where this workflow is a module of another, some rules are not ours.
            if isinstance(command, _Command) and command.build is self:
                self._workflow.on_planning(rule, partial(self._plan_job, command.step))

    def remove_stale(self, *paths: str) -> None:
        """Remove those files that this build failed to remake, lest they pass for its results."""
        for path in self._workflow.unmade_outputs().intersection(paths):
            with suppress(OSError):
                if _building_in_checkout() or _foar_wrote(path):
                    Path(path).unlink()

    def was_to_make(self, path: str) -> bool:
        return path in self._workflow.planned_outputs()

    def _plan_job(self, step: stamps.Step, inputs: list[str], outputs: list[str], log: str) -> None:
        """Check that a job may write its outputs, and force it to run if they are out of date."""
        if log in self._planned_logs:  # Snakemake may ask about one job several times
            return
        self._planned_logs.add(log)

        folder, job_name = folder_and_name(log)
        outputs_in_folder = relative_paths(outputs, folder)
        if self._workflow.writes_files():
            self._take_folder(folder)
            with chdir(folder):
                _check_writable(outputs_in_folder)

        # Snakemake itself runs a job that has no outputs yet, except under --touch.
        has_outputs = any(os.path.lexists(path) for path in outputs)
        if not has_outputs and not self._workflow.only_touches():
            return
        inputs_in_folder = relative_paths(inputs, folder)
        with chdir(folder):
            reason = stamps.why_outdated(job_name, step, inputs_in_folder, outputs_in_folder)
        if reason:
            self._force(outputs, f"{job_name} is out of date: {reason}")

    def _force(self, outputs: list[str], reason: str) -> None:
        """Have the outputs remade. Refuse any option that would pass the old ones off as new."""
        preamble = f"{reason}. The manifest vouches for what made each file, so"
        if self._workflow.only_touches():
            raise BuildError(f"{preamble} --touch cannot mark it as done; run it instead")
        all_exist = all(os.path.lexists(path) for path in outputs)
        if self._workflow.ignores_a_trigger() and all_exist:
            raise BuildError(f"{preamble} --rerun-triggers cannot pass over it; drop that option")
        logger.info(reason)
        self._workflow.force(outputs)

    def _take_folder(self, folder: Path) -> None:
        """Wait until nothing else builds in the folder, and lock it until this process ends."""
        folder = folder.resolve()
        if folder in _build_locks:
            return
        folder.mkdir(parents=True, exist_ok=True)
        with chdir(folder):
            _build_locks[folder] = store.lock("build", fcntl.LOCK_EX, holder="another build")
            # Each running job shares the lock "jobs". Once we have it alone, none is writing.
            with store.lock("jobs", fcntl.LOCK_EX, holder="jobs left by a killed build"):
                shutil.rmtree(store.SCRATCH, ignore_errors=True)
        self._workflow.forget_files()  # they may have changed while we waited
        if self._workflow.uses_a_cluster() and not self._workflow.is_module:
            store.write_atomically(_CONFIG_FOR_CLUSTER_JOBS, json.dumps(self.config).encode())


def _building_in_checkout() -> bool:
    """There the outputs' names belong to the project, so none can be a file of the user's."""
    return Path.cwd().resolve() == ROOT


def _check_writable(outputs: list[str]) -> None:
    """Refuse a folder that cannot be written in, and an output that would replace a user's file."""
    folders = {folder for path in outputs for folder in Path(path).parents}
    for folder in sorted(folders):
        is_writable = folder.is_dir() and os.access(folder, os.W_OK)
        if os.path.lexists(folder) and not is_writable:
            raise BuildError(f"cannot write in {folder.absolute()}: not a writable folder")
    if _building_in_checkout():
        return
    for path in outputs:
        if os.path.lexists(path) and not _foar_wrote(path):
            raise BuildError(
                f"will not overwrite {Path(path).absolute()}, which foar did not write or which "
                "has changed since; move it away or build in another folder"
            )


def _foar_wrote(path: str) -> bool:
    """Whether a build made this file, and nobody has edited it since."""
    is_private = path.startswith(f"{store.STATE}/")
    if is_private or store.is_as_written(path):
        return True
    # Results may have been copied without the folder .foar. Then their manifest vouches for them.
    with suppress(OSError, ValueError, KeyError, TypeError):
        manifest = json.loads(Path(store.MANIFEST).read_bytes())
        if "foar" in manifest["versions"]:
            return path == store.MANIFEST or manifest["outputs"][path] == store.sha256(path)
    return False
