"""What a model's section of a report is made of. All text is plain: it is escaped when the page is written."""

from dataclasses import dataclass, field

from aislewise.drawing import Drawing


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class Table:
    """Cells are formatted text. Columns of numbers are set flush right."""

    caption: str
    columns: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Figure:
    caption: str
    drawing: Drawing


@dataclass(frozen=True)
class Point:
    """A point of a chart. If it has a drawing, the reader can select it to see that drawing."""

    x: float
    y: float
    detail: str
    drawing: Drawing | None = None


@dataclass(frozen=True)
class Chart:
    """A curve or a front, with other points of interest, such as the current layout, as ``marks``."""

    caption: str
    x_label: str
    y_label: str
    points: list[Point]
    selected: int = 0
    marks: list[Point] = field(default_factory=list)
    """Each is labelled with its ``detail``."""


Part = Heading | Text | Table | Figure | Chart
