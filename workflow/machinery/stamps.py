"""What each job last ran with, and whether that still holds.

Snakemake cannot see a change in an imported package. It trusts an output that was edited, or that
it has no record of, such as a committed SVG. So a job that finishes leaves a stamp: its settings,
the code that it loaded, the libraries' versions, and the checksums of its inputs and outputs. Only
jobs write stamps, so looking at a build changes nothing.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from machinery import BuildError, Config, sources, store

FOLDER = store.STATE / "stamps"


@dataclass(frozen=True)
class Step:
    module: str  # in the package `handbook`; its function `run` is given the job
    settings: Config
    reads: list[str]  # patterns of the source files that it reads, as opposed to imports


@dataclass(frozen=True)
class Stamp:
    step: Step
    versions: dict[str, str]
    sources: dict[str, str]  # these three give the SHA-256 of each file
    inputs: dict[str, str]
    outputs: dict[str, str]


def checksums(paths: Iterable[str]) -> dict[str, str]:
    return {path: checksum(Path(path)) for path in paths}


def checksum(path: Path) -> str:
    try:
        return store.sha256(path)
    except OSError:
        return "unreadable"


def read(job: str) -> Stamp | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        fields = json.loads((FOLDER / f"{job}.json").read_bytes())
        return Stamp(**fields | {"step": Step(**fields["step"])})
    return None


def write(job: str, step: Step, inputs: dict[str, str], outputs: list[str], began: int) -> None:
    """Stamp the job that this process has just run. It began at a time in nanoseconds."""
    used = {name: sources.path(name) for name in sources.imported() + sources.matching(step.reads)}
    code = {
        name: checksum(path) if path.stat().st_ctime_ns < began else "edited while the job ran"
        for name, path in used.items()
    }
    stamp = Stamp(step, sources.versions(), code, inputs, checksums(outputs))
    for other, earlier in _all().items():  # a rule may have been renamed
        if other != job and earlier.outputs.keys() & stamp.outputs.keys():
            (FOLDER / f"{other}.json").unlink(missing_ok=True)
    store.replace(FOLDER / f"{job}.json", json.dumps(asdict(stamp), indent=1).encode())


def outdated(job: str, step: Step, inputs: list[str], outputs: list[str]) -> str:
    """Why the job must run again, or nothing if it need not."""
    if not (last := read(job)):
        return "no finished run is on record"
    code = {*last.sources, *sources.matching(step.reads)}
    changed = [
        *_differences(last.step.settings, step.settings),
        *_differences(last.versions, sources.versions()),
        *_differences(last.sources, {name: checksum(sources.path(name)) for name in code}),
        *_differences(last.inputs | last.outputs, checksums(inputs + outputs)),
        *(["the rule"] if last.step.module != step.module else []),
    ]
    return f"{_some(changed)} changed" if changed else ""


def refuse_mixed(inputs: dict[str, str], settings: Config) -> None:
    """Stop a job that is run by hand, or out of turn, from passing off other settings' results."""
    for job, stamp in _all().items():
        if not (shared := sorted(stamp.outputs.keys() & inputs.keys())):
            continue
        changed = [k for k, v in stamp.step.settings.items() if not _agree(v, settings.get(k, v))]
        now = checksums(stamp.inputs.keys() & inputs.keys() | set(shared))
        changed += [path for path in now if now[path] != (stamp.inputs | stamp.outputs)[path]]
        if changed:
            raise BuildError(f"{_some(changed)} changed after {job} made {shared[0]}; rerun {job}")


def remove_all_but_those_behind(paths: list[str]) -> None:
    """Delete the outputs that did not go into these, such as a dropped filter's sheet."""
    wanted, left = set(paths), _all()
    while makers := [job for job, stamp in left.items() if wanted & stamp.outputs.keys()]:
        for stamp in map(left.pop, makers):
            wanted |= {*stamp.inputs, *stamp.outputs}
    store.remove_all_but(wanted)
    for job in left:
        (FOLDER / f"{job}.json").unlink()


def _agree(a: Any, b: Any) -> bool:
    """Whether two settings are equal, as far as both go: a step may be given a part of one."""
    if isinstance(a, dict) and isinstance(b, dict):
        return all(_agree(a[key], b[key]) for key in a.keys() & b.keys())
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_agree, a, b))
    return bool(a == b)


def _all() -> dict[str, Stamp]:
    return {path.stem: stamp for path in FOLDER.glob("*.json") if (stamp := read(path.stem))}


def _differences(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    return sorted(key for key in old | new if old.get(key) != new.get(key))


def _some(names: list[str]) -> str:
    return names[0] + (f" and {len(names) - 1} more" if names[1:] else "")
