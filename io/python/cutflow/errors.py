"""What goes wrong. The messages are those of the program."""


class CutflowError(Exception):
    """The base of the two errors below."""


class InputError(CutflowError):
    """A fault in a card, a file or a value, for which the program's exit status is 1."""


class UsageError(CutflowError, ValueError):
    """Arguments that make no sense whatever the files hold, for which the program's exit status is 2."""


class CutflowWarning(UserWarning):
    """Something that may make a number mean less than it seems to."""
