"""The files that describe the environment and the release agree with each other."""

import tomllib
from importlib.metadata import version

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from project import ROOT

import foar
from setting_up import pythons

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = PYPROJECT["project"]
LOCK_LINES = (ROOT / "requirements.lock").read_text().splitlines()
LOCK = {requirement.name: requirement for requirement in map(Requirement, LOCK_LINES)}
UPDATE = "see docs/releasing.md, 'Update the lock file'"


def pinned(requirement):
    assert canonicalize_name(requirement.name) in LOCK, f"{requirement} is not locked: {UPDATE}"
    (pin,) = LOCK[canonicalize_name(requirement.name)].specifier
    assert pin.operator == "=="
    return pin.version


def test_the_lock_meets_every_requirement():
    extras = [text for group in PROJECT["optional-dependencies"].values() for text in group]
    build_tools = PYPROJECT["build-system"]["requires"] + PYPROJECT["dependency-groups"]["build"]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras + build_tools):
        assert pinned(requirement) in requirement.specifier, f"{requirement} is not met: {UPDATE}"
    assert not any(requirement.url for requirement in LOCK.values())


def test_every_machine_gets_the_same_version():
    names = [Requirement(line).name for line in LOCK_LINES]
    twice = {name for name in names if names.count(name) > 1}
    assert not twice, f"add an upper bound for {twice} to constraint-dependencies: {UPDATE}"


def test_the_running_environment_is_the_locked_one():
    for requirement in map(Requirement, PROJECT["dependencies"]):
        if not requirement.marker or requirement.marker.evaluate():
            assert version(requirement.name) == pinned(requirement), "run the tests with make"


def test_conda_gets_the_same_versions():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python == f"python>=3.{pythons.OLDEST[1]},<3.{pythons.NEWEST[1] + 1}"
    assert PROJECT["requires-python"] == f">=3.{pythons.OLDEST[1]}"
    options = [line for line in pip["pip"] if line.startswith("-")]
    assert options == ["--constraint requirements.lock", "--editable .[lab]"]
    listed = [Requirement(line) for line in pip["pip"] if line not in options]
    assert listed
    for requirement in listed:
        locked = LOCK[requirement.name]
        assert requirement.specifier == locked.specifier, f"put {locked} in environment.yml"


def test_the_version_is_the_same_in_both_places():
    cited = str(yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"])
    assert cited == foar.__version__, (
        f"CITATION.cff has the version {cited}, and foar/__init__.py has {foar.__version__}. "
        "Give both the same one; see docs/releasing.md"
    )
