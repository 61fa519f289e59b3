"""Where release 0.3.0 kept ``Request``. Its pickles of a ``Filter`` or a ``Stream`` look here."""

from foar._warnings import Request

__all__ = ["Request"]
