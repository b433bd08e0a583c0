"""What is wrong with a floor. Faults are gathered, so that the user hears of them all at once."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from shapely.geometry.base import BaseGeometry

from aislewise.documents import validate
from aislewise.errors import InputError, suggest

S = TypeVar("S", bound=BaseModel)


class Fault(InputError):
    """One mistake in a floor. ``at`` is where to mark it on a picture, in the plan's unit."""

    stops_walks = False
    """Whether walkways cannot be worked out until it is mended."""

    def __init__(
        self,
        cause: str,
        *,
        file: Path | str | None = None,
        place: str = "",
        remedy: str = "",
        at: BaseGeometry | None = None,
    ) -> None:
        super().__init__(cause, file=file, place=place, remedy=remedy)
        self.at = at

    @classmethod
    def of(cls, error: InputError, at: BaseGeometry | None = None) -> "Fault":
        """The error as a fault, marked ``at`` a place unless it has one."""
        own = error.at if isinstance(error, Fault) else None
        return cls(error.cause, file=error.file, place=error.place, remedy=error.remedy, at=at if own is None else own)


class FloorFaults(InputError):
    """Several faults as one error, which prints a numbered line for each."""

    faults: Sequence[Fault] = ()

    def __str__(self) -> str:
        lines = [f"{number}. {fault}" for number, fault in enumerate(self.faults, 1)]
        return "\n  ".join([f"{self.cause}:", *lines])

    def in_file(self, file: Path | str) -> InputError:
        for fault in self.faults:
            fault.in_file(file)
        return super().in_file(file)


def as_one_error(faults: Sequence[Fault]) -> InputError:
    if len(faults) == 1:
        return faults[0]
    error = FloorFaults(f"the floor has {len(faults)} faults")
    error.faults = faults
    return error


def faults_in(error: InputError) -> list[Fault]:
    return list(error.faults) if isinstance(error, FloorFaults) else [Fault.of(error)]


def validate_all(kind: type[S], document: Any, within: str = "") -> S:
    """Like `validate`, but its error has a fault for each key that is wrong, not for the first alone."""
    if not isinstance(document, Mapping):
        return validate(kind, document, within=within)
    document, fields, faults = dict(document), kind.model_fields, []
    for key in [key for key in document if key not in fields]:
        faults.append(Fault(f"unknown key {key!r}", place=within, remedy=suggest(str(key), fields)))
        value = document.pop(key)
        for meant in get_close_matches(str(key), fields, 1):
            document.setdefault(meant, value)
    reported: set[str] = set()
    while True:
        try:
            valid = kind.model_validate(document)
        except ValidationError as errors:
            wrong = str(next(iter(errors.errors()[0]["loc"]), ""))
        else:
            if not faults:
                return valid
            break
        # What is wrong with the whole may only follow from a key that was set aside.
        if wrong in reported or (reported and not wrong):
            break
        try:
            validate(kind, document, within=within)
        except InputError as error:
            faults.append(Fault.of(error))
        reported.add(wrong)
        # Set the key aside, to see what else is wrong. 1 passes for a name, a count, a length or an angle.
        document.pop(wrong, None)
        if wrong in fields and fields[wrong].is_required():
            document[wrong] = 1
    raise as_one_error(faults)
