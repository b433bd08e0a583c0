"""Sums of money, paybacks and break-evens, in a planner's words."""

import math

from aislewise.evidence.record import Payoff

_FRACTIONS = {
    2: "half",
    3: "a third",
    4: "a quarter",
    5: "a fifth",
    6: "a sixth",
    8: "an eighth",
    10: "a tenth",
    20: "a twentieth",
}


def money(value: float, currency: str = "") -> str:
    """To three figures, since a model's sum has no more."""
    rounded = round(value, min(0, 2 - math.floor(math.log10(abs(value))))) if abs(value) >= 1 else round(value)
    sign, figure = "−" * (rounded < 0), f"{abs(rounded):,.0f}"
    is_symbol = len(currency) == 1 and not currency.isalpha()
    return f"{sign}{currency}{figure}" if is_symbol else f"{sign}{figure} {currency}".strip()


def weeks(count: float | None) -> str:
    if count is None:
        return "never"
    if count > 156:
        return f"{count / 52:,.0f} years"
    return "under a week" if count < 1 else f"{math.ceil(count)} weeks"


def break_even(payoff: Payoff) -> str:
    """The share is rounded up, so that the sentence is true."""
    share, within = payoff.break_even, "a year" if payoff.weeks_allowed == 52 else f"{payoff.weeks_allowed:g} weeks"
    if share is None:
        return "The model sees no gain in it, so it never pays."
    if share > 1:
        times = math.ceil(10 * share) / 10
        return f"It would pay within {within} only if the real effect were {times:g} times the modelled one."
    words = next(
        (_FRACTIONS[n] for n in sorted(_FRACTIONS, reverse=True) if share <= 1 / n), f"{math.ceil(100 * share)}%"
    )
    return f"It pays within {within} if {words} of the modelled effect is real."


def money_sentence(payoff: Payoff) -> str:
    if not payoff.slots:
        return ""
    if not payoff.priced:
        return "The log has no amounts or no dates, so there is no sum of money and no payback."
    gain, cost = (money(value, payoff.currency) for value in (payoff.per_year, payoff.cost))
    return f"Modelled: {gain} a year in margin, for a reset that costs {cost}. {break_even(payoff)}"
