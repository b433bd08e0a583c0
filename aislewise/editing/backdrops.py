"""Uploaded plans: a picture to trace over, from a PNG, JPEG, PDF or DXF, or a DXF's own fixtures."""

import hashlib
import io
import math
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageOps
from pydantic import Field

from aislewise.documents import Strict
from aislewise.editing.sketch import Sketch
from aislewise.editing.versions import inside
from aislewise.errors import InputError
from aislewise.files import atomic
from aislewise.store.floor.sources import read_draft
from aislewise.workspace import Workspace

MOST_BYTES, MOST_PIXELS, MOST_ENTITIES = 25_000_000, 50_000_000, 200_000
KEPT_SIDE = 3000
"""Pixels along the longer side of the picture that is kept."""
ASSUMED_WIDTH_M = 40.0
"""Of a picture, until its scale is set."""


class Backdrop(Strict):
    """A picture under a floor. ``x`` and ``y`` are its top left corner, and all lengths are in metres."""

    picture: str = Field(pattern=r"^[0-9a-f]{16}\.png$")
    x: float
    y: float
    width: float = Field(gt=0)
    height: float = Field(gt=0)
    scaled: bool = False


@dataclass(frozen=True)
class Upload:
    """What was made of a file: a picture, or a floor."""

    backdrop: Backdrop | None = None
    sketch: Sketch | None = None
    notes: list[str] = field(default_factory=list)


def drawings_folder(workspace: Workspace) -> Path:
    return workspace.stores / "drawings"


def take_upload(workspace: Workspace, name: str, data: bytes, page: int = 1) -> Upload:
    """``name`` only tells a drawing from a picture, and goes into messages. Pictures are kept under their digest."""
    try:
        if name.lower().endswith(".dwg"):
            raise InputError("this is a DWG file", remedy="Save it as DXF, or print it to PDF")
        if name.lower().endswith(".dxf"):
            return _from_drawing(workspace, data)
        if b"%PDF-" in data[:1024]:
            image, pages = _pdf_page(data, page)
            return Upload(_kept(workspace, image), notes=[f"This is page {page} of {pages}."] * (pages > 1))
        return Upload(_kept(workspace, _picture(data)))
    except InputError as error:
        error.file = name
        raise


def _picture(data: bytes) -> Image.Image:
    too_large = InputError(f"has more than {MOST_PIXELS:,} pixels", remedy="Save it smaller")
    try:
        image = Image.open(io.BytesIO(data), formats=["PNG", "JPEG"])
        if image.width * image.height > MOST_PIXELS:
            raise too_large
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise InputError("is not a whole PNG, JPEG, PDF or DXF file", remedy="Save the plan as one of those") from None
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)


def _pdf_page(data: bytes, page: int) -> tuple[Image.Image, int]:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(data) as document:
            if not 1 <= page <= len(document):
                raise InputError(f"has no page {page}", remedy=f"Choose one from 1 to {len(document)}")
            sheet = document[page - 1]
            return sheet.render(scale=KEPT_SIDE / max(1, *sheet.get_size())).to_pil().copy(), len(document)
    except (pypdfium2.PdfiumError, ValueError):
        raise InputError("cannot be read as a PDF", remedy="Save it again without a password, or as a PNG") from None


def _from_drawing(workspace: Workspace, data: bytes) -> Upload:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "drawing.dxf").write_bytes(data)
        draft = read_draft({"drawing": path})
        if not draft.things["fixtures"]:
            note = "No layer of this drawing is named as shelving, so its lines are shown for tracing."
            return Upload(_kept(workspace, _lines(path)), notes=[note])
    left_out = [f"Left out: {text}." for text in (*draft.ignored, *(fault.cause for fault in draft.faults))]
    return Upload(sketch=Sketch.understood(draft), notes=[*draft.notes, *left_out])


def _lines(path: Path) -> Image.Image:
    """Every line of a drawing's model space."""
    from ezdxf import disassemble, recover
    from ezdxf.lldxf.const import DXFError

    lines = []
    try:
        entities = disassemble.recursive_decompose(recover.readfile(path)[0].modelspace())
        for count, shape in enumerate(disassemble.to_primitives(entities)):
            if count >= MOST_ENTITIES:
                raise InputError(f"has more than {MOST_ENTITIES:,} entities", remedy="Print it to PDF")
            if shape.path is not None and len(shape.path):
                for part in shape.path.sub_paths():
                    lines.append(np.array([(v.x, -v.y) for v in part.flattening(math.inf, 8)]))
    except (DXFError, OSError, ValueError, RecursionError):
        raise InputError("cannot be read as a DXF drawing", remedy="Export it again, or print it to PDF") from None
    lines = [line for line in lines if len(line) > 1 and np.isfinite(line).all()]
    if not lines or not (size := np.ptp(np.vstack(lines), axis=0)).all():
        raise InputError("has no lines in its model space", remedy="Export the plan itself, or print it to PDF")
    low, scale = np.vstack(lines).min(axis=0), (KEPT_SIDE - 20) / size.max()
    image = Image.new("RGB", (int(size[0] * scale) + 20, int(size[1] * scale) + 20), "white")
    pen = ImageDraw.Draw(image)
    for line in lines:
        pen.line(((line - low) * scale + 10).ravel().tolist(), "black", 3)
    return image


def _kept(workspace: Workspace, image: Image.Image) -> Backdrop:
    """Only the pixels are kept, so nothing else in the file is ever served."""
    image.thumbnail((KEPT_SIDE, KEPT_SIDE))
    png = io.BytesIO()
    Image.frombytes("RGB", image.size, image.convert("RGB").tobytes()).save(png, "PNG", compress_level=3)
    name = f"{hashlib.sha256(png.getvalue()).hexdigest()[:16]}.png"
    with atomic(inside(workspace, drawings_folder(workspace) / name)) as scratch:
        scratch.write_bytes(png.getvalue())
    height = ASSUMED_WIDTH_M * image.height / image.width
    return Backdrop(picture=name, x=0, y=height, width=ASSUMED_WIDTH_M, height=height)
