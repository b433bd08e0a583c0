"""The cooling schedule and the acceptance rule of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983)."""

import math

from aislewise.search.compiled import inlined


@inlined
def temperature(hot: float, cold: float, progress: float) -> float:
    """Falls geometrically from ``hot`` to ``cold`` as ``progress`` goes from 0 to 1."""
    return float(hot * (cold / hot) ** progress)


@inlined
def tolerated_loss(heat: float, chance: float) -> float:
    """The most that a move may lose and still be taken, for a ``chance`` drawn evenly between 0 and 1."""
    return -heat * math.log(chance)
