"""All that the build uses of Snakemake's undocumented parts.

They change within a major version, so pyproject.toml allows only the versions that are tested.
"""

from collections.abc import Callable, Iterable
from functools import partial
from operator import attrgetter
from typing import Any

import snakemake
from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.settings.enums import RerunTrigger

from machinery import explain

#: Called with a job's inputs, its outputs and its log.
PlanningHook = Callable[[list[str], list[str], str], None]


class Refusal(WorkflowError):
    """Stops Snakemake with a message, and no lines of our code after it."""

    __traceback__ = None

    def __init__(self, cause: str) -> None:
        super().__init__(f"foar: error: {cause}")


def _required(owner: Any, name: str) -> Any:
    """An attribute, such as ``dag.needrun_jobs``, or a clear error if Snakemake has dropped it."""
    try:
        return attrgetter(name)(owner)
    except AttributeError:
        raise Refusal(
            f"Snakemake {snakemake.__version__} has no {name}, which the build needs; "
            "install a version that foar's pyproject.toml allows"
        ) from None


def _raise_as_refusal(error: Exception) -> None:
    refusal = error if isinstance(error, Refusal) else Refusal(explain(error))
    raise refusal from None


def _filled_in(pattern: Any, wildcards: Any) -> str:
    """The path that a rule's pattern gives for one job's wildcards."""
    return str(_required(pattern, "apply_wildcards")(wildcards))


class Workflow:
    """Wraps the object that a Snakefile knows as ``workflow``."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_module: bool = not self._get("modifier.is_main_snakefile")()
        self.is_cluster_job: bool = not self._get("is_main_process")
        self.rules: Iterable[Any] = self._get("rules")  # it grows as the Snakefile is read
        _required(DAG, "cleanup")  # on_planning replaces it, and would not notice if it were gone

    def _get(self, name: str) -> Any:
        return _required(self._workflow, name)

    def on_planning(self, rule: Any, hook: PlanningHook) -> None:
        """Call ``hook(inputs, outputs, log)`` when Snakemake plans each of a rule's jobs.

        Snakemake has no such hook, but it does call a rule's input functions then. So the rule
        gets one more input function, which calls the hook and names no file.
        """
        inputs = [path for path in _required(rule, "input") if isinstance(path, str)]

        def input_function(wildcards: Any) -> list[str]:
            try:
                log = _filled_in(_required(rule, "log")[0], wildcards)
                outputs = [_filled_in(path, wildcards) for path in _required(rule, "output")]
                hook(inputs, outputs, log)
            except Exception as error:
                # Raised here, the error would only make Snakemake trust the outputs that exist.
                # So raise it later, in place of the method that Snakemake calls after planning.
                self._get("dag").cleanup = partial(_raise_as_refusal, error)
            return []

        _required(rule, "set_input")(input_function)

    # The rest is known only once jobs are being planned.

    def writes_files(self) -> bool:
        """False for a dry run, and for options that only inspect, such as ``--dag``."""
        return bool(self._get("executor_plugin")) and not self._get("dryrun")

    def uses_a_cluster(self) -> bool:
        return not self._get("local_exec")

    def only_touches(self) -> bool:
        """Whether ``--touch`` was given."""
        return bool(self._get("touch"))

    def ignores_a_trigger(self) -> bool:
        """Whether ``--rerun-triggers`` leaves out any of Snakemake's reasons to rerun a job."""
        return set(self._get("rerun_triggers")) != set(RerunTrigger)

    def force(self, outputs: list[str]) -> None:
        """Have these files remade, as ``--forcerun`` does."""
        self._get("dag.forcefiles.update")(outputs)

    def forget_files(self) -> None:
        """Clear Snakemake's cache of which files exist, and of their times."""
        self._get("iocache.clear")()

    def unmade_outputs(self) -> set[str]:
        """The outputs of the jobs that were to run, and have not finished."""
        unfinished_jobs = self._get("dag.needrun_jobs")()
        return {str(path) for job in unfinished_jobs for path in job.output}

    def planned_outputs(self) -> set[str]:
        """The outputs of the jobs that were to run, finished or not."""
        jobs = self._get("dag.needrun_jobs")(exclude_finished=False)
        return {str(path) for job in jobs for path in job.output}
