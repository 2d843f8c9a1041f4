"""The errors that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause."""


class SearchError(RuntimeError):
    """A search could not go on. What it had shown is stored."""
