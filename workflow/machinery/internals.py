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


class Refusal(WorkflowError):
    """Stops Snakemake with a message, and no lines of our code after it."""

    __traceback__ = None

    def __init__(self, cause: str) -> None:
        super().__init__(f"foar: error: {cause}")


def _get(owner: Any, name: str) -> Any:
    try:
        return attrgetter(name)(owner)
    except AttributeError:
        raise Refusal(
            f"Snakemake {snakemake.__version__} has no {name}, which the build needs; "
            "install a version that foar's pyproject.toml allows"
        ) from None


def _refuse(error: Exception) -> None:
    raise (error if isinstance(error, Refusal) else Refusal(explain(error))) from None


class Workflow:
    def __init__(self, workflow: Any) -> None:
        self._has = partial(_get, workflow)
        self.is_module: bool = not self._has("modifier.is_main_snakefile")()
        self.is_cluster_job: bool = not self._has("is_main_process")
        self.rules: Iterable[Any] = self._has("rules")  # it grows as the Snakefile is read
        _get(DAG, "cleanup")  # without it, a refusal would be lost

    def on_planning(self, rule: Any, judge: Callable[[list[str], list[str], str], None]) -> None:
        """Call ``judge(inputs, outputs, log)`` for each of a rule's jobs, by a hidden input."""
        inputs = [path for path in _get(rule, "input") if isinstance(path, str)]

        def hidden(wildcards: Any) -> list[str]:
            try:
                patterns = (_get(rule, "log")[0], *_get(rule, "output"))
                log, *outputs = (str(_get(path, "apply_wildcards")(wildcards)) for path in patterns)
                judge(inputs, outputs, log)
            except Exception as error:
                # Raised here, it would only make Snakemake trust the outputs that exist. So it
                # takes the place of the step that follows the planning.
                self._has("dag").cleanup = partial(_refuse, error)
            return []

        _get(rule, "set_input")(hidden)

    # The rest is known only once jobs are being planned.

    def writes(self) -> bool:
        """False for a dry run, and for the ways of looking such as ``--dag``."""
        return bool(self._has("executor_plugin")) and not self._has("dryrun")

    def uses_a_cluster(self) -> bool:
        return not self._has("local_exec")

    def only_touches(self) -> bool:
        return bool(self._has("touch"))

    def ignores_a_trigger(self) -> bool:
        return set(self._has("rerun_triggers")) != set(RerunTrigger)

    def force(self, outputs: list[str]) -> None:
        """As ``--forcerun`` does."""
        self._has("dag.forcefiles.update")(outputs)

    def forget_files(self) -> None:
        self._has("iocache.clear")()

    def unmade(self) -> set[str]:
        return {str(path) for job in self._has("dag.needrun_jobs")() for path in job.output}
