"""Opening a DXF file, and finding the files that it refers to."""

from pathlib import Path, PureWindowsPath
from typing import Any

from ezdxf import recover
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError

from aislewise.errors import InputError


def open_drawing(path: Path) -> Any:
    if path.suffix.lower() == ".dwg":
        raise InputError("DWG files cannot be read", file=path, remedy="Save the drawing as DXF")
    if not path.is_file():
        raise InputError("there is no such file", file=path, remedy="Check the path")
    try:
        try:
            return readfile(path)
        except (DXFError, OSError, UnicodeError):
            with path.open("rb") as file:
                # A file cut short could be mended too, but it would have lost fixtures.
                if not file.read().rstrip(b"\x1a\r\n\t ").endswith(b"EOF"):
                    raise
            return recover.readfile(path)[0]
    except (DXFError, OSError, ValueError, LookupError, StopIteration):
        remedy = "Save it again from the CAD program, as DXF"
        raise InputError("is not a whole DXF drawing", file=path, remedy=remedy) from None


def dxf_name(reference: str) -> str:
    """The name that a referenced drawing has once it is saved as DXF."""
    return f"{PureWindowsPath(reference).stem}.dxf"


def find_reference(reference: str, folder: Path) -> Path | None:
    """The DXF of a referenced drawing, in ``folder`` or in the folder below it that the reference names."""
    written = PureWindowsPath(reference)
    below = [] if written.anchor or ".." in written.parts else [folder.joinpath(*written.parts[:-1])]
    files = (file for place in (*below, folder) if place.is_dir() for file in sorted(place.iterdir()))
    return next((file for file in files if file.name.casefold() == dxf_name(reference).casefold()), None)
