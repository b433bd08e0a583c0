"""A REL chart as planners draw it (Muther, 1961): each pair's rating stands where their two lines meet."""

from collections.abc import Mapping, Sequence

from aislewise.drawing.colours import EMPTY, FIXED, INK
from aislewise.drawing.labels import Label, text_width
from aislewise.drawing.svg import document, escape, text

ROW, SIZE, MARGIN, LONGEST = 26, 12, 6, 32
FILLS = {"A": "#6baed6", "E": "#b3d4ea", "I": "#e4eff8", "X": "#fdd0a2", "XX": "#fd9a55"}


def triangle_svg(names: Sequence[str], cells: Mapping[frozenset[str], tuple[str, str]], title: str) -> str:
    """``cells`` has the rating and the reason of each rated pair."""
    shown = [name if len(name) <= LONGEST else f"{name[: LONGEST - 1]}…" for name in names]
    left, half = MARGIN + max(map(text_width, shown)) * SIZE + 10, ROW / 2
    body = []
    for i, name in enumerate(shown):
        top = MARGIN + i * ROW
        outline = f"M{MARGIN},{top}H{left:.0f}l{half},{half}l-{half},{half}H{MARGIN}z"
        body += [
            f'<path d="{outline}" fill="none" stroke="{FIXED}"/>',
            text(Label([name], MARGIN + 5, top + half, SIZE), "start"),
        ]
        for j in range(i):
            x, y = round(left) + (i - j) * half, MARGIN + (i + j + 1) * half
            rating, reason = cells.get(frozenset((names[i], names[j])), ("", ""))
            hover = f"<title>{escape(f'{names[j]} and {names[i]}: {rating}. {reason}')}</title>" if rating else ""
            diamond = f"M{x - half:g},{y:g}l{half:g},-{half:g} {half:g},{half:g} -{half:g},{half:g}z"
            edge = INK if rating in ("A", "XX") else FIXED
            body.append(f'<path d="{diamond}" fill="{FILLS.get(rating, EMPTY)}" stroke="{edge}">{hover}</path>')
            body += [text(Label([rating], x, y, SIZE - len(rating)))] * bool(rating)
    return document(left + len(names) * half + MARGIN, len(names) * ROW + 2 * MARGIN, title, body)
