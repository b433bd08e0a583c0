"""Floors that several tests walk, as ``[floor]`` tables."""

import math

import numpy as np

from aislewise.documents import validate
from aislewise.store.floor import Floor


def floor_of(table):
    return validate(Floor, table, "store.toml", within="floor")


def fixture(name, x, y, length, facing, depth=1.0, slots=1, **more):
    return {"name": name, "x": x, "y": y, "length": length, "depth": depth, "facing": facing, "slots": slots, **more}


def gondola(name, x, y, length, slots=3, depth=0.6):
    """Two faces back to back, running from front to back."""
    sides = (("L", -1, "left"), ("R", 1, "right"))
    return [fixture(name + end, x + sign * depth / 2, y, length, side, depth, slots) for end, sign, side in sides]


def pillar(x, y, half=0.2):
    return {"outline": [[x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]]}


def ring():
    """One gondola in a room, so the walkway is a rectangle with corners (2, 1) and (6, 7).

    . . . N1 . . .
    W2  L2|R2
    W1  L1|R1
      in      till
    """
    return {
        "outline": [[7, 0], [7, 8], [5, 8], [5, 9], [3, 9], [3, 8], [1, 8], [1, 6], [0, 6], [0, 2], [1, 2], [1, 0]],
        "fixtures": [
            fixture("W", 0.5, 4, 4, "right", slots=2, type="wall"),
            fixture("L", 3.5, 4, 4, "left", slots=2),
            fixture("R", 4.5, 4, 4, "right", slots=2),
            fixture("N", 4, 8.5, 2, "front", type="wall"),
        ],
        "entrances": [{"x": 2, "y": 0}],
        "tills": [{"x": 6, "y": 0}],
    }


def l_shaped():
    """Two wings, two entrances, pillars in an aisle, in a gondola and on open floor, and a table at an angle."""
    return {
        "outline": [[0, 0], [26, 0], [26, 13], [13, 13], [13, 26], [0, 26]],
        "fixtures": [
            fixture("West", 0.4, 14.6, 21.2, "right", 0.8, 10, type="wall"),
            fixture("North", 6.9, 25.6, 12.2, "front", 0.8, 6, type="chiller"),
            fixture("Wing", 19.5, 12.6, 13, "front", 0.8, 6, type="wall"),
            *(face for i, x in enumerate((3.6, 7, 10.4)) for face in gondola(f"G{i}", x, 18.5, 8)),
            *(face for i, x in enumerate((16, 19.4, 22.8)) for face in gondola(f"H{i}", x, 7, 6)),
            fixture("End", 7, 14.2, 1.2, "front", 0.6, type="endcap"),
            fixture("Table", 7, 7.5, 3, 300, 1.2, 2, type="table"),
        ],
        "obstacles": [pillar(5.3, 18), pillar(7, 20), pillar(11, 6, 0.3), {"name": "Pillar", **pillar(21.1, 2)}],
        "entrances": [
            {"name": "Street", "x": 3, "y": 0, "share": 3},
            {"name": "Car park", "x": 26, "y": 3, "share": 1},
        ],
        "tills": [{"x": 12, "y": 1}, {"x": 15, "y": 1}],
    }


def surveyed(seed):
    """Two rows of gondolas as a tape measure finds them: uneven aisles, staggered ends, a little askew."""
    rng = np.random.default_rng(seed)
    fixtures = []
    for row, y in enumerate((7, 16)):
        for i, x in enumerate(np.cumsum(rng.uniform(2.7, 4.2, 4))):
            faces = gondola(f"G{row}{i}", 0, 0, rng.uniform(5, 7))
            moved = transformed({"fixtures": faces}, rng.normal(0, 0.6) * (seed % 2), (x, y + rng.uniform(-0.3, 0.3)))
            fixtures += moved["fixtures"]
    return {
        "outline": [[0, 0], [20, 0], [20, 23], [0, 23]],
        "fixtures": [*fixtures, fixture("Back", 10, 22.6, 20, "front", 0.8, 9)],
        "obstacles": [pillar(*rng.uniform((2, 1), (18, 3)))],
        "entrances": [{"x": rng.uniform(1, 8), "y": 0}],
        "tills": [{"x": rng.uniform(10, 19), "y": 0.5}],
    }


def transformed(table, degrees=0.0, shift=(0, 0), mirror=False, scale=1.0):
    """Mirrored left to right, then turned, scaled and shifted."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def point(x, y):
        x = -x if mirror else x
        return [(x * cos - y * sin) * scale + shift[0], (x * sin + y * cos) * scale + shift[1]]

    def thing(old):
        new = dict(old)
        if "x" in old:
            new["x"], new["y"] = point(old["x"], old["y"])
        if "outline" in old:
            new["outline"] = [point(*corner) for corner in old["outline"]]
        if old.get("facing") == "all":
            new["angle"] = old.get("angle", 0) * (-1 if mirror else 1) + degrees
        elif "facing" in old:
            facing = {"right": 0, "back": 90, "left": 180, "front": 270}.get(old["facing"], old["facing"])
            new["facing"] = (180 - facing if mirror else facing) + degrees
        new |= {key: old[key] * scale for key in ("length", "depth") if key in old}
        lists = {
            key: old[key] for key in ("fixtures", "obstacles", "entrances", "tills", "exits", "gates") if key in old
        }
        return new | {key: [thing(item) for item in items] for key, items in lists.items()}

    return thing(table)
