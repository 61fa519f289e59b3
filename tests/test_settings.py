"""The config and its schema."""

import pytest
from project import HANDBOOK, ROOT, SNAKEMAKE, copy_sources, run

from machinery import BuildError, settings

#: A config in the first release's form. Every later release must read it to the same values.
STORED = """
seed: 7
record_length: 256
members: {large: 500, medium: 50, small: 5}
convergence: {largest: 1e6, repeats: 9, shards: 4}
filters:
  - {name: Pitot, alpha: 0.85, dt: 2.5e-2}
  - {alpha: 0.5}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stored_config_opens_whole(tmp_path, encoding):
    (tmp_path / "c.yaml").write_text(STORED, encoding=encoding)
    assert settings.load(settings.read(tmp_path / "c.yaml")) == {
        "seed": 7,
        "record_length": 256,
        "members": {"large": 500, "medium": 50, "small": 5},
        "convergence": {"largest": 10**6, "repeats": 9, "shards": 4},
        "filters": [
            {"name": "Pitot", "alpha": 0.85, "dt": 0.025},
            {"name": "", "alpha": 0.5, "dt": 1},
        ],
    }


def test_a_config_gives_only_its_changes():
    config = settings.load(settings.read(ROOT / "workflow/config-ten-million.yaml"))
    assert config["convergence"] == {"largest": 10**7, "repeats": 11, "shards": 16}
    assert config["members"]["large"] == 900


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1", "'sead'.*did you mean 'seed'"),
        ("members: {lage: 5}", "'members.lage'"),
        ("seed: -1", "seed: -1"),
        ("seed: 1.5", "seed: 1.5"),
        ("seed: yes", "seed: True"),
        ("seed:", "seed: None"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is repeated"),
        ("record_length: 101", "record_length: 101"),
        ("members: 900", "members: 900"),
        ("convergence: {largest: 1e12}", "convergence.largest"),
        ("convergence: {largest: 1e8, repeats: 100}", "above the limit"),
        ("filters: [{alpha: .nan}]", r"filters\[0\].alpha: 'nan'"),
        ("filters: [{alpha: 1}]", r"filters\[0\].alpha: 1"),
        ("filters: [{alpha: 0.5, record_length: 63}]", r"filters\[0\].record_length: 63"),
        ("filters: [{alpha: 0.5, record_length: 1e5}]", r"filters\[0\].record_length: 100000"),
        ("filters: [{alpha: 0.5, members: 3}]", r"filters\[0\].members: 3"),
        ("filters: [{alpha: 0.5, members: 1e6}]", r"filters\[0\].members: 1000000"),
        ("filters: [{alpha: 0.5, initial: .inf}]", r"filters\[0\].initial: 'inf'"),
        ("filters: [{alpha: 0.5, window: hamming}]", r"filters\[0\].window: 'hamming'.*hann"),
        ("filters: [{dt: 1}]", "'alpha' is a required"),
        ("- 1", "keys and values"),
        ("seed: [1", "line 1"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    (tmp_path / "c.yaml").write_text(text)
    with pytest.raises(BuildError, match=message):
        settings.load(settings.read(tmp_path / "c.yaml"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "message"),
    [
        ([*SNAKEMAKE, "--config", "sead=1"], "sead"),
        ([*HANDBOOK, "--seed", "-1"], "seed"),
        ([*HANDBOOK, "--alpha", "1.5"], "alpha"),
        ([*HANDBOOK, "--dt", "2"], "--alpha"),
        ([*HANDBOOK, "--cores", "0"], "--cores"),
        ([*HANDBOOK, "--config", "absent.yaml"], "absent.yaml"),
        ([*HANDBOOK, "--out", "Snakefile"], "not a folder"),
    ],
)
def test_a_mistake_stops_the_build_at_once(tmp_path, command, message):
    done = run(command, copy_sources(tmp_path))
    assert done.returncode == 1
    assert message in done.stdout.splitlines()[-1] and "Traceback" not in done.stdout
    assert not (tmp_path / ".foar").exists()


@pytest.mark.slow
def test_a_bad_config_leaves_no_new_folder(tmp_path):
    (tmp_path / "c.yaml").write_text("sead: 1", encoding="utf-16")
    done = run([*HANDBOOK, "--out", tmp_path / "new/out", "--config", tmp_path / "c.yaml"], ROOT)
    assert done.returncode == 1 and "did you mean 'seed'" in done.stdout
    assert not (tmp_path / "new").exists()
