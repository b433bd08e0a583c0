"""Changed stores against their controls, before and after, as SVG."""

import math
from collections.abc import Callable, Sequence

from aislewise.drawing.colours import BLUE, INK, ORANGE, SKY
from aislewise.drawing.labels import Label
from aislewise.drawing.svg import document, text
from aislewise.lift.result import Estimate

WIDTH, HEIGHT, LEFT, RIGHT = 640, 420, 68, 624
LEVELS, GAPS = (58, 236), (262, 374)
"""The top and bottom of each panel."""
_RULE, _AFTER, _DASHED = "#e4e6e8", "#f4f6f8", ' stroke-dasharray="5 3"'
Scale = Callable[[float], float]


def lift_svg(estimate: Estimate, title: str = "Sales", predicted: float | None = None) -> str:
    """Both courses above, and their difference below with the lift and its interval. Empty with no figures."""
    if estimate.lift is None or estimate.low is None or estimate.high is None or not estimate.series:
        return ""
    weeks = [point.week for point in estimate.series]
    changed, controls = [p.changed for p in estimate.series], [p.controls for p in estimate.series]
    gaps = [100 * (one / other - 1) for one, other in zip(changed, controls, strict=True)]
    lift, low, high = 100 * estimate.lift, 100 * estimate.low, 100 * estimate.high
    marks = [] if predicted is None else [100 * predicted]

    def x(week: float) -> float:
        return round(LEFT + (week - weeks[0] + 0.5) / (weeks[-1] - weeks[0] + 1) * (RIGHT - LEFT), 1)

    start = x(-0.5)
    body = [
        f'<rect x="{start}" y="{top}" width="{RIGHT - start:.1f}" height="{bottom - top}" fill="{_AFTER}"/>'
        for top, bottom in (LEVELS, GAPS)
    ]
    level = _axis(body, [*changed, *controls], LEVELS, "{:g}", "Index, before = 100")
    gap = _axis(body, [*gaps, low, high, 0, *marks], GAPS, "{:+g}%", "Difference")
    figures = f"{lift:+.1f}% ({low:+.1f}% to {high:+.1f}%)"
    body += [
        f'<rect x="{start}" y="{gap(high)}" width="{RIGHT - start:.1f}" height="{gap(low) - gap(high):.1f}" '
        f'fill="{SKY}" opacity="0.35"><title>{figures}</title></rect>',
        f'<path d="M{LEFT},{gap(0)}H{RIGHT}M{start},{LEVELS[0]}V{GAPS[1]}" stroke="{INK}" stroke-width="0.7"/>',
        f'<path d="M{start},{gap(lift)}H{RIGHT}" stroke="{BLUE}" stroke-width="2"/>',
        *(f'<path d="M{start},{gap(mark)}H{RIGHT}" stroke="{INK}" stroke-dasharray="2 3"/>' for mark in marks),
        _line(weeks, controls, x, level, f'stroke="{ORANGE}" stroke-width="2"{_DASHED}'),
        _line(weeks, changed, x, level, f'stroke="{BLUE}" stroke-width="2"'),
        _line(weeks, gaps, x, gap, f'stroke="{INK}" stroke-width="1.2"'),
        text(Label(["fitted"], start - 6, 249, 11), "end"),
        text(Label(["forecast"], start + 6, 249, 11), "start" if RIGHT - start > 45 else "middle"),
        text(
            Label([f"{title[:48]}: {figures}{', a poor fit' * (estimate.verdict == 'poor_fit')}"], 8, 14, 14), "start"
        ),
        text(Label(["Weeks from the change"], (LEFT + RIGHT) / 2, HEIGHT - 12, 12)),
        *_legend(estimate, predicted),
    ]
    every = 2 if len(weeks) < 20 else 4
    ticks = [week for week in range(weeks[0], weeks[-1] + 2) if week % every == 0]
    body += [text(Label([str(week)], x(week - 0.5), GAPS[1] + 13, 11)) for week in ticks]
    return document(WIDTH, HEIGHT, f"{title}. {estimate.reason}", body)


def _axis(body: list[str], values: Sequence[float], span: tuple[int, int], form: str, name: str) -> Scale:
    """Adds a panel's rules and labels to ``body``, and gives its scale."""
    top, bottom = span
    reach = max(max(values) - min(values), 0.5)
    step = next(
        s for power in range(-1, 30) for m in (1, 2, 5) if reach / (s := m * 10.0**power) <= (bottom - top) / 28
    )
    first = math.floor(min(values) / step)
    last = max(math.ceil(max(values) / step), first + 1)

    def y(value: float) -> float:
        return round(bottom - (value / step - first) / (last - first) * (bottom - top), 1)

    for value in (step * i for i in range(first, last + 1)):
        body.append(f'<path d="M{LEFT},{y(value)}H{RIGHT}" stroke="{_RULE}"/>')
        body.append(text(Label([form.format(value) if value else "0"], LEFT - 6, y(value), 11), "end"))
    body.append(text(Label([name], 12, (top + bottom) / 2, 12, upright=True)))
    return y


def _line(weeks: Sequence[int], values: Sequence[float], x: Scale, y: Scale, style: str) -> str:
    """It breaks at a missing week, and a week by itself is a dot."""
    points = zip(weeks, values, strict=True)
    steps = "".join(f"{'L' if week - 1 in weeks else 'M'}{x(week)},{y(value)}h0.1" for week, value in points)
    return f'<path d="{steps}" fill="none" stroke-linejoin="round" stroke-linecap="round" {style}/>'


def _legend(estimate: Estimate, predicted: float | None) -> list[str]:
    entries = [
        (f"{estimate.stores:,} changed store{'s' * (estimate.stores > 1)}", f'stroke="{BLUE}" stroke-width="2"'),
        (f"From {estimate.controls:,} controls", f'stroke="{ORANGE}" stroke-width="2"{_DASHED}'),
        ("95% interval", f'stroke="{SKY}" stroke-width="10" opacity="0.35"'),
    ]
    if predicted is not None:
        entries.append((f"Predicted {predicted:+.1%}", f'stroke="{INK}" stroke-dasharray="2 3"'))
    parts, left = [], 8.0
    for name, style in entries:
        label = Label([name], left + 27, 38, 12)
        parts += [f'<path d="M{left:.0f},38h22" {style}/>', text(label, "start")]
        left += 42 + label.box[2] - label.box[0]
    return parts
