"""The notice on page 1 of a report that was built with other settings than the default ones."""

from machinery import Config, settings


def described(config: Config) -> Config:
    """The values of template/own_settings.html.j2."""
    defaults = settings.load({})
    return {"changed": [key for key in defaults if config[key] != defaults[key]]}
