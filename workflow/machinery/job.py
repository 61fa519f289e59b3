"""One job: runs a step, stamps it, and turns a failure into a short message and a log."""

import fcntl
import json
import logging
import os
import sys
import time
import traceback
from argparse import ArgumentParser
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

from machinery import Config, explain, stamps, store

_log = logging.getLogger("foar.job")


@dataclass(frozen=True)
class Job:
    config: Config  # only the keys that the rule names
    outputs: list[str]
    inputs: list[str] = field(default_factory=list)


def call(step: str, job: Job) -> None:
    """Run a module's function ``run``, or another that is named as in ``module:function``."""
    module, _, function = step.partition(":")
    getattr(import_module(f"handbook.{module}"), function or "run")(job)


def warn(message: str) -> None:
    """Tell the maintainer, on the terminal and in the log, and carry on."""
    for line in message.splitlines():
        sys.stderr.write(f"foar: warning: {line}\n")
        _log.warning(line)


def progress(work: str, total: int) -> Callable[[int], None]:
    """A counter of members that says how far the work is, every ten seconds."""
    done, told = 0, time.monotonic()

    def count(members: int) -> None:
        nonlocal done, told
        done += members
        if time.monotonic() > told + 10:
            told = time.monotonic()
            sys.stderr.write(f"foar: {work}: {done:,} of {total:,} members\n")

    return count


def place(log: str) -> tuple[Path, str]:
    """A job's folder and name, from ``FOLDER/.foar/logs/NAME.log``.

    The folder is the working one, unless the workflow is a module with a prefix.
    """
    return Path(log).parents[2], Path(log).stem


def main() -> int:
    parser = ArgumentParser(description="Runs one job. `snakemake -p` prints such commands.")
    parser.add_argument("module", help="the step's module in workflow/handbook")
    parser.add_argument("--settings", type=json.loads, default={}, metavar="JSON")
    for option in ("--reads", "--input", "--output"):
        parser.add_argument(option, nargs="*", default=[], metavar="FILE")
    parser.add_argument("--log", required=True, metavar=".foar/logs/NAME.log")
    args, began = parser.parse_args(), time.time_ns()
    (folder, name), log = place(args.log), Path(args.log).absolute()
    inputs, outputs = ([os.path.relpath(p, folder) for p in ps] for ps in (args.input, args.output))
    step = stamps.Step(args.module, args.settings, args.reads)
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        os.chdir(folder)
        with store.lock("jobs", fcntl.LOCK_SH, "another build"):
            log.write_text(f"{name}\n")
            _log.addHandler(logging.FileHandler(log, encoding="utf-8"))
            found = stamps.checksums(inputs)
            stamps.refuse_mixed(found, step.settings)
            call(step.module, Job(deepcopy(step.settings), outputs, inputs))
            stamps.write(name, step, found, outputs, began)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        with suppress(OSError):
            log.write_text(traceback.format_exc(), encoding="utf-8")
        message = f"error: {name} failed: {explain(error)}\nlog: {log}"
        sys.stderr.write("".join(f"foar: {line}\n" for line in message.splitlines()))
        return 1
    return 0
