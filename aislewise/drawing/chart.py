"""Curves and fronts as SVG."""

import math
from collections.abc import Sequence

from aislewise.drawing.colours import BLUE, GREY, VERMILION
from aislewise.drawing.labels import Box, Label, beside
from aislewise.drawing.parts import Chart, Point
from aislewise.drawing.svg import document, escape, text

WIDTH, HEIGHT = 480, 320
LEFT, TOP, RIGHT, BOTTOM = 76, 14, 460, 272


def chart_svg(chart: Chart) -> str:
    """Points that have a drawing carry ``data-step``, their position in ``chart.points``, for the page's script."""
    everything = [*chart.points, *chart.marks]
    xs, ys = _ticks([p.x for p in everything]), _ticks([p.y for p in everything])

    def at(x: float, y: float) -> tuple[float, float]:
        across, up = (x - xs[0]) / (xs[-1] - xs[0]), (y - ys[0]) / (ys[-1] - ys[0])
        return round(LEFT + across * (RIGHT - LEFT), 1), round(BOTTOM - up * (BOTTOM - TOP), 1)

    body = []
    for x in xs:
        px = at(x, ys[0])[0]
        body += [f'<path d="M{px},{TOP}V{BOTTOM}" stroke="#e4e6e8"/>', text(Label([f"{x:,.10g}"], px, BOTTOM + 13, 11))]
    for y in ys:
        py = at(xs[0], y)[1]
        body += [
            f'<path d="M{LEFT},{py}H{RIGHT}" stroke="#e4e6e8"/>',
            text(Label([f"{y:,.10g}"], LEFT - 7, py, 11), "end"),
        ]
    body.append(text(Label([chart.x_label], (LEFT + RIGHT) / 2, HEIGHT - 13, 12)))
    body.append(text(Label([chart.y_label], 10, (TOP + BOTTOM) / 2, 12, upright=True)))
    line = [at(p.x, p.y) for p in sorted(chart.points, key=lambda p: p.x)]
    body.append(f'<polyline points="{" ".join(f"{x},{y}" for x, y in line)}" fill="none" stroke="{GREY}"/>')
    body += [_dot(point, *at(point.x, point.y), i, i == chart.selected) for i, point in enumerate(chart.points)]
    taken: list[Box] = [(x - 4, y - 4, x + 4, y + 4) for x, y in line]
    for mark in chart.marks:
        x, y = at(mark.x, mark.y)
        body.append(
            f'<path d="M{x},{y - 6}l6,6 -6,6 -6,-6z" fill="{VERMILION}"><title>{escape(mark.detail)}</title></path>'
        )
        if label := beside(mark.detail, x, y, taken, (LEFT, 0, WIDTH, BOTTOM), 12):
            taken.append(label.box)
            body.append(text(label))
    return document(WIDTH, HEIGHT, chart.caption, body)


def _dot(point: Point, x: float, y: float, index: int, selected: bool) -> str:
    step = f' data-step="{index}"' if point.drawing else ""
    return (
        f'<circle cx="{x}" cy="{y}" r="{5 if point.drawing else 3}" fill="{BLUE}"{step}'
        f' class="{"selected" * selected}"><title>{escape(point.detail)}</title></circle>'
    )


def _ticks(values: Sequence[float]) -> list[float]:
    """Round values that span ``values``."""
    low, high = min(values, default=0), max(values, default=1)
    if math.isclose(low, high, abs_tol=1e-9):
        low, high = low - (abs(low) * 0.05 or 1), high + (abs(high) * 0.05 or 1)
    power = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if (high - low) / (factor * power) <= 5)
    return [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]
