"""The settings of the published handbook, and how a build's settings differ from them.

They repeat workflow/config.yaml, so that a report also notices an edit of that file.
"""

from machinery import Config

SETTINGS: Config = {
    "seed": 0,
    "record_length": 128,
    "members": {"large": 900, "medium": 99, "small": 4},
    "convergence": {"largest": 100_000, "repeats": 11},  # its shards only share out the work
    "filters": [
        {"name": "Aircraft satellite data link", "alpha": 0.9049, "dt": 1.0},
        {
            "name": "In-flight display of vertical wind (a frequent choice; set case by case)",
            "alpha": 0.60653,
            "dt": 1.0,
        },
        {"name": "Accelerometer drift correction", "alpha": 0.9515, "dt": 1.0},
    ],
}


def differences(config: Config, published: Config = SETTINGS) -> Config:
    """The smallest config that turns the published handbook into this one."""
    changed = {}
    for key, usual in published.items():
        if isinstance(usual, dict):
            if inner := differences(config[key], usual):
                changed[key] = inner
        elif config[key] != usual:
            changed[key] = config[key]
    return changed
