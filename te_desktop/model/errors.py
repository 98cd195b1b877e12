"""The errors that we raise on purpose."""


class TEDesktopError(ValueError):
    """Bad input or an impossible request. The message, shown as it is, names the cause and the way out."""


class Cancelled(Exception):
    """The user stopped the work. Raised by a progress callback and caught by whoever started the work."""
