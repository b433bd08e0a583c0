"""The REL chart: ratings from passing rules, with the planner's on top."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from aislewise.affinity.thresholds import exact
from aislewise.errors import InputError, suggest
from aislewise.names import folded
from aislewise.settings.rules import Letter, Rating, RuleSettings


class PairRule(NamedTuple):
    """A passing rule ``antecedent -> consequent``, with the counts of baskets behind it."""

    antecedent: str
    consequent: str
    baskets: int
    antecedent_baskets: int
    consequent_baskets: int
    both_baskets: int


def rate(rules: Iterable[PairRule], settings: RuleSettings, *, reasons: bool = True) -> list[Rating]:
    """A rating for each pair that has a passing rule, from its more confident direction.

    Resamples, which are rated by the hundred and never shown, go without ``reasons``.
    """
    best: dict[tuple[str, str], PairRule] = {}
    for rule in sorted(rules, key=lambda rule: (rule.antecedent_baskets, rule.antecedent)):
        best.setdefault((min(rule[:2]), max(rule[:2])), rule)
    (a_top, a_bottom), (e_top, e_bottom) = (
        exact(edge).as_integer_ratio() for edge in (settings.a_confidence, settings.e_confidence)
    )
    chart = []
    for (a, b), rule in sorted(best.items()):
        both, single = rule.both_baskets, rule.antecedent_baskets
        letter: Letter = "A" if both * a_bottom > single * a_top else "E" if both * e_bottom >= single * e_top else "I"
        chart.append(Rating(a=a, b=b, rating=letter, reason=_reason(rule)) if reasons else _bare(a, b, letter))
    return chart


@lru_cache(maxsize=1 << 15)
def _bare(a: str, b: str, letter: Letter) -> Rating:
    return Rating(a=a, b=b, rating=letter)


def _reason(rule: PairRule) -> str:
    confidence = rule.both_baskets / rule.antecedent_baskets
    return (
        f"{confidence:.1%} of baskets with {rule.antecedent} also hold {rule.consequent} (support "
        f"{rule.both_baskets / rule.baskets:.1%}, lift {confidence * rule.baskets / rule.consequent_baskets:.2f})"
    )


def overlay(chart: Iterable[Rating], *others: Iterable[Rating]) -> list[Rating]:
    """One rating a pair: the last that is given."""
    return list({frozenset((r.a, r.b)): r for ratings in (chart, *others) for r in ratings}.values())


def planner_ratings(settings: RuleSettings, members: Mapping[str, Sequence[str]]) -> list[Rating]:
    """The planner's ratings, pair by pair. ``members`` gives what each known name stands for in this chart."""
    known = {folded(name): list(names) for name, names in members.items()}
    groups = {folded(name): names for name, names in settings.groups.items()}

    def expand(name: str, place: str) -> list[str]:
        if folded(name) not in known:
            remedy = suggest(name, [*members, *settings.groups])
            raise InputError(f"{name!r} is no category, subcategory or group", place=place, remedy=remedy)
        return known[folded(name)]

    def side(name: str) -> list[str]:
        if folded(name) in groups:
            return [n for member in groups[folded(name)] for n in expand(member, f"rules.groups.{name}")]
        return expand(name, "rules.ratings")

    return overlay(
        Rating.model_construct(
            a=min(a, b), b=max(a, b), rating=r.rating, reason=f"Planner: {r.reason or 'no reason given'}"
        )
        for r in settings.ratings
        for a in side(r.a)
        for b in side(r.b)
        if a != b
    )
