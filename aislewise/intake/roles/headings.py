"""What a heading suggests. It is split into words, which are matched loosely."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from aislewise.intake.columns import ROLES, aliases
from aislewise.intake.roles.vocabulary import concepts
from aislewise.tables.table import column_key

USUAL, PLAIN, LIKELY, FAINT = 0.9, 0.8, 0.55, 0.4
"""Strengths of a hint: one of the usual names, known words alone, known words among others, and a mere chance."""
_WORD = re.compile(r"[A-Z]+s?(?![a-z])|[A-Z]?[^\W\d_A-Z]+")
_ASIDE = {"tax", "discount", "payment", "later", "cost", "address", "other"}
_FLAGS = ("cancelled", "voided", "returned")
LEVELS = ("subcategory", "category", "department")


@dataclass(frozen=True)
class Hint:
    roles: dict[str, float]
    """How strongly the heading suggests each role, from 0 to 1."""
    concepts: frozenset[str]
    is_other: bool
    """It plainly names something that has no role, such as tax or the cashier."""
    is_plain: bool
    """All its words are known."""

    def __getitem__(self, role: str) -> float:
        return self.roles.get(role, 0.0)

    @property
    def is_telling(self) -> bool:
        return self.is_other or max(self.roles.values(), default=0) >= LIKELY


@lru_cache(maxsize=10_000)
def hint_of(heading: str) -> Hint:
    found, unknown, loose = set[str](), False, False
    key = column_key(heading)
    for word in [key] if key in concepts() else map(column_key, _WORD.findall(_unaccented(heading))):
        if parts := _known(word):
            found.update(parts)
        elif near := _nearest(word):
            found.add(near)
            loose = True
        else:
            unknown |= len(word) > 1
    if "including" in found:
        found -= {"including", "tax", "discount"}
    if "sub" in found and found & set(LEVELS):
        found = found - set(LEVELS) | {"subcategory"}
    found -= {"filler", "sub"}
    strength = (0.6 if unknown else PLAIN) * (0.75 if loose and len(found) > 1 else 0.6 if loose else 1)
    roles = {role: share * strength for role, share in _suggested(found).items()}
    if re.fullmatch("product(line|range)s?", key):
        roles["category"] = LIKELY
    for role in ROLES:
        if (rank := aliases(role).get(key)) is not None:
            roles[role] = 1 - (1 - USUAL) * rank / len(aliases(role))
    is_other = bool(found & {*_ASIDE, *_FLAGS, "line", "place", "status", "type", "customer", "year", "month"})
    return Hint(
        roles,
        frozenset(found),
        is_other and not loose and max(roles.values(), default=0) < LIKELY,
        not unknown and not loose,
    )


def _unaccented(heading: str) -> str:
    letters = unicodedata.normalize("NFKD", heading[:100].replace("#", " no ").replace("%", " percent "))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _suggested(found: set[str]) -> dict[str, float]:
    """The roles that these concepts point to, each with a share of the heading's strength."""
    of_line = bool(found & {"line", "product"})
    if flags := [flag for flag in _FLAGS if flag in found]:
        if "quantity" in found:
            return {"quantity": 0.6}  # less the refunds, or else mostly 0
        if found & {"amount", "total", "price", "tax", "payment"} or {"id", "other"} <= found:
            return {}
        return {flags[0]: 0.7 if found & {"other", "id", "name"} else 1}
    if found & {"date", "time"}:
        share = 0.4 if found & {*_ASIDE, "customer"} else 1 if found & {"receipt", "sale"} else 0.95
        return {"date": share * (1 if "date" in found else 0.9), "time": share * (1 if "time" in found else 0.9)}
    if found & _ASIDE:
        # What the customer paid, or what the goods cost the shop.
        if found & _ASIDE in ({"payment"}, {"cost"}) and (found & {"amount", "price", "total"} or "cost" in found):
            return {"price": 0.5} if "unit" in found else {"amount": 0.5, "total": 0.5}
        return {"status": 0.5} if found & {"status", "type"} else {}
    if found in ({"year"}, {"month"}):
        return dict.fromkeys(found, 1)
    if "quantity" in found or found == {"id", "unit"}:
        return {} if found & {"customer", "store"} else {"quantity": 0.9 if found & {"total", "receipt"} else 1}
    if found & {"price", "amount", "total"} or (found - {"net", "gross", "line", "product"} == {"sale"}):
        return _money(found, of_line)
    if level := next((level for level in LEVELS if level in found), None):
        return {} if found & {"customer", "store"} else {level: 0.9 if "id" in found else 1, "product": 0.3}
    if found & {"status", "type"}:
        if {"product", "type"} <= found:
            return {"category": 0.75, "status": 0.5, "product": 0.35}
        return {} if found & {"customer", "store", "till"} else {"status": 1}
    for role in ("customer", "till", "store"):
        if role in found and not found & {"product", "receipt"}:
            return {role: 0.5 if "place" in found else 0.9 if "name" in found else 1}
    if "product" in found:
        if "name" in found:
            return {"name": 1}
        return {"product": 0.7 if found & {"line", "receipt"} else 1}
    if found & {"receipt", "sale"} and "line" not in found:
        return {"receipt": 0.7 if found & {"name", "customer"} else 1}
    if found <= {"net", "gross", "line"} and found - {"line"}:
        return {"amount": 0.9, "total": 0.9}
    lone = {"name": {"name": 0.6}, "id": {"receipt": 0.4, "product": 0.3}, "place": {"store": 0.5}}
    return next((lone[concept] for concept in lone if concept in found and "line" not in found), {})


def _money(found: set[str], of_line: bool) -> dict[str, float]:
    share = 1.05 if "net" in found else 0.9 if "gross" in found else 1
    if "unit" in found or ("price" in found and "total" not in found):
        return {"price": share}
    if "receipt" in found and not of_line:
        return {"total": share, "amount": 0.75 * share}
    if found == {"total", "product"}:
        return {"amount": share, "quantity": 0.6}
    return {"amount": share, "total": 0.95 * share}


@lru_cache(maxsize=10_000)
def _known(word: str) -> tuple[str, ...]:
    """The concepts of a word, of its singular, or of the words that were run together to make it."""
    known = concepts()
    for stem in (word, word.removesuffix("s"), word.removesuffix("es"), re.sub("ies$", "y", word)):
        if stem in known and (stem == word or len(stem) > 2):
            return (known[stem],)
    if len(word) < 5 and word.isascii():
        return ()
    for cut in range(len(word) - 1, 0, -1):
        head, tail = word[:cut], word[cut:]
        # Short words occur by chance inside others, so only an id's may be part of a compound.
        plausible = not word.isascii() or all(len(part) > 2 or known.get(part) == "id" for part in (head, tail))
        if plausible and head in known and (rest := _known(tail) or (tail[0] == "s" and _known(tail[1:]))):
            return (known[head], *rest)
    return ()


def _nearest(word: str) -> str | None:
    """The one concept that a word abbreviates, misspells or inflects."""
    if len(word) < (3 if word.isascii() else 2):
        return None
    found = {concept for known, concept in _long_words().get(word[0], ()) if _is_near(word, known)}
    return found.pop() if len(found) == 1 else None


@lru_cache(maxsize=1)
def _long_words() -> dict[str, list[tuple[str, str]]]:
    by_initial: dict[str, list[tuple[str, str]]] = {}
    for word, concept in concepts().items():
        if (len(word) > 4 or (len(word) > 1 and not word.isascii())) and concept != "filler":
            by_initial.setdefault(word[0], []).append((word, concept))
    return by_initial


def _is_near(word: str, known: str) -> bool:
    if (known.startswith(word) and len(word) > 3) or (word.startswith(known) and len(word) <= len(known) + 3):
        return True
    if not re.search("[aeiou]", word[1:]) and word.isascii():
        return re.sub(r"(?<=.)[aeiou]|(.)(?=\1)", "", known).startswith(word)
    if len(word) < 6 or abs(len(word) - len(known)) > 1:
        return False
    shortened = [{text, *(text[:i] + text[i + 1 :] for i in range(len(text)))} for text in (word, known)]
    return bool(shortened[0] & shortened[1])
