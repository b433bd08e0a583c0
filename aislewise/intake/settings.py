"""The ``[columns]``, ``[formats]`` and ``[intake]`` tables of aislewise.toml."""

from aislewise.documents import Strict


class Columns(Strict):
    """The log's name for each thing that we read."""


class Formats(Strict):
    """How the log writes its values."""


class IntakeSettings(Strict):
    """What is set aside, and the limits."""
