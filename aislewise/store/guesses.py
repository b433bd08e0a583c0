"""What the name of a category or subcategory suggests about its goods. The word lists are model-labelled."""

import re
import unicodedata
from typing import Literal

Temperature = Literal["ambient", "chilled", "frozen"]


def _words(text: str) -> re.Pattern[str]:
    """Whole words, with or without a plural ending. ``*`` stands for the rest of a word, and ``_`` for a space."""
    choices = (word.replace("*", r"\w*").replace("_", " ") for word in text.split())
    return re.compile(rf"\b({'|'.join(choices)})(e?s)?\b")


_FROZEN = _words("frozen frzn freezer ice_cream* ice_pop ice_loll* sorbet gelato tiefkuhl* tk surgel* congelad* helado")
_CHILLED = _words("chilled refrigerat* refrgratd fridge fresh_pasta fresh_juice gekuhlt*")
_KEEPS = _words(
    "can canned tin tinned dry dried powder* shelf_stable long_life uht instant condensed evaporated jar sauce soup "
    "mix snack chip crisp cracker biscuit cookie chocolate candy peanut nut spread pet cat dog baby hand body skin "
    "face shaving cleaner care cosmetic* seasoning marinade stock konserve*"
)
_PERISHABLE = _words(
    "dairy milk yog* cheese butter margarine cream curd egg meat beef pork lamb veal poultry chicken turkey sausage "
    "frankfurter bacon ham deli delicatessen fish seafood salad tofu ready_meal dough "
    "milch* kase joghurt fleisch wurst fisch lait fromage yaourt viande poisson leche queso carne pescado"
)
_IMPULSE = _words(
    "candy sweet confection* chocolate gum snack chip crisp popcorn cookie biscuit cake pastry dessert treat "
    "ice_cream* ice_pop flower floral seasonal magazine news card toy gift susswaren bonbon dulce"
)
_PLANNED = _words(
    "dairy milk egg butter baby diaper nappy nappies formula pet cat dog tobacco cigarette meat beef pork poultry fish "
    "seafood household laundry detergent cleaner cleaning paper medicine pharmacy flour sugar milch* lait leche"
)
_NOT_SWEET = _words("sweet_corn sweet_potato sweet_pepper rice_cake fish_cake")
_SERVED = _words("counter kiosk tobacco cigarette pharmacy")

IMPULSE_SHARE, PLANNED_SHARE = 0.4, 0.05


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def guess_temperature(subcategory: str, category: str = "") -> Temperature:
    """The subcategory's name decides, unless only its category says "frozen" or "chilled"."""
    own, parent = _plain(subcategory), _plain(category)
    if _FROZEN.search(own) or _FROZEN.search(parent):
        return "frozen"
    if _CHILLED.search(own):
        return "chilled"
    if _KEEPS.search(own):
        return "ambient"
    if _CHILLED.search(parent):
        return "chilled"
    is_perishable = _PERISHABLE.search(own) or _PERISHABLE.search(parent)
    return "chilled" if is_perishable and not _KEEPS.search(parent) else "ambient"


def guess_unplanned(subcategory: str, category: str = "") -> float | None:
    """The share of sales that is decided at the shelf, or None if the names do not say."""
    for name in (_plain(subcategory), _plain(category)):
        if _IMPULSE.search(name) and not _NOT_SWEET.search(name):
            return IMPULSE_SHARE
        if _PLANNED.search(name):
            return PLANNED_SHARE
    return None


def guess_pinned(name: str) -> bool:
    """Whether the goods are likely to be served by staff, from a place that is built in."""
    return bool(_SERVED.search(_plain(name)))
