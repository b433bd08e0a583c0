"""Whether the departments fit between the aisles, and which do not."""

import numpy as np

from aislewise.arrays import Floats
from aislewise.errors import Refusal, listing
from aislewise.models.aisles.allocation import SLACK
from aislewise.models.aisles.geometry.site import Site
from aislewise.models.aisles.search.anneal import packed
from aislewise.models.rebuild.problem import SPACE_HINT


def misfit(site: Site, names: list[str], least: Floats) -> Refusal | None:
    """What to tell the planner if departments of at least these areas cannot be housed."""
    free = site.sizes[: len(site.sub_areas)]
    sizes, unit = free * (1 + SLACK), f"sq {site.plan.unit}"
    where = f"with the racetrack at ({site.corner[0]:g}, {site.corner[1]:g}),"
    remedy = "Reduce the areas, raise area_flex, split a department in two or remove a cross aisle"
    largest_first = np.argsort(-least, kind="stable")
    if least.sum() > sizes.sum():
        left_out = largest_first[np.cumsum(least[largest_first]) > sizes.sum()]
        cause = (
            f"{where} the departments need at least {least.sum():,.0f} {unit} and the selling floor has "
            f"{sizes.sum():,.0f}. Taking the largest first, {names[largest_first[0]]!r}, there is no room left for "
            f"{listing(names[i] for i in left_out)}"
        )
    elif least.max() > sizes.max():
        needs = ", ".join(
            f"{names[i]!r} needs at least {least[i]:,.0f}" for i in largest_first if least[i] > sizes.max()
        )
        cause = f"{where} the largest sub-area has {sizes.max():,.0f} {unit}, and {needs}"
    else:
        homes = packed(least, free)
        over = np.bincount(homes, least, len(sizes)) - sizes
        if over.max() <= 0:
            return None
        home = int(over.argmax())
        cause = (
            f"{where} no way was found to share the sub-areas out. At best, sub-area {home + 1} "
            f"({sizes[home]:,.0f} {unit}) is {over[home]:,.1f} short for "
            f"{listing(names[i] for i in largest_first if homes[i] == home)}"
        )
    return Refusal(cause, place="departments", remedy=f"{remedy}. {SPACE_HINT}")
