"""Which department sells what: by default a department is a category."""

from collections.abc import Iterable

from aislewise.errors import InputError, suggest
from aislewise.models.block.section import Entry
from aislewise.names import folded


class Assortment:
    """A name of both a category and a subcategory means the category. The narrower of two entries gets its goods."""

    def __init__(self, hierarchy: dict[str, list[str]], entries: list[Entry]) -> None:
        self.hierarchy = hierarchy
        self._entries = {folded(entry.name): entry for entry in entries}
        self._subcategories = {folded(name): name for names in hierarchy.values() for name in names}
        self._categories = {folded(name): name for name in hierarchy}
        self._seller = {name: category for category, names in self.hierarchy.items() for name in names}
        claims = [(self._claim(entry), self.spelling(entry.name)) for entry in entries]
        for names, department in sorted(claims, key=lambda claim: -len(claim[0])):
            self._seller |= dict.fromkeys(names, department)

    @property
    def names(self) -> list[str]:
        """For a remedy."""
        return [*self._categories.values(), *self._subcategories.values()]

    @property
    def departments(self) -> list[str]:
        return list(dict.fromkeys(self._seller.values()))

    def spelling(self, name: str) -> str:
        return self._categories.get(folded(name)) or self._subcategories.get(folded(name)) or name

    def entry(self, name: str) -> Entry | None:
        return self._entries.get(folded(name))

    def subcategory(self, name: str) -> str | None:
        return self._subcategories.get(folded(name))

    def covered_by(self, name: str) -> list[str]:
        """The subcategories that a name of the products stands for."""
        if category := self._categories.get(folded(name)):
            return self.hierarchy[category]
        return [subcategory] if (subcategory := self.subcategory(name)) else []

    def department_of(self, name: str) -> str | None:
        """The department to which a shelf that holds ``name`` belongs, or None if the name is unknown."""
        if entry := self.entry(name):
            return self.spelling(entry.name)
        sellers = [self._seller[subcategory] for subcategory in self.covered_by(name)]
        return self.spelling(name) if self.spelling(name) in sellers else next(iter(sellers), None)

    def seller(self, subcategory: str) -> str:
        return self._seller[subcategory]

    def sold_by(self, department: str) -> list[str]:
        return [name for name, seller in self._seller.items() if seller == department]

    def _claim(self, entry: Entry) -> list[str]:
        if entry.sells is None:
            return self.covered_by(entry.name)
        if isinstance(entry.sells, dict):
            self._require_known(entry, entry.sells, "subcategory", self._subcategories)
            return [self._subcategories[folded(name)] for name in entry.sells]
        self._require_known(entry, entry.sells, "category or subcategory", self._subcategories | self._categories)
        return [subcategory for name in entry.sells for subcategory in self.covered_by(name)]

    @staticmethod
    def _require_known(entry: Entry, names: Iterable[str], what: str, known: dict[str, str]) -> None:
        for name in names:
            if folded(name) not in known:
                place, remedy = f"block.departments[{entry.name!r}].sells", suggest(name, known.values())
                raise InputError(f"{name!r} is no {what} of the products", place=place, remedy=remedy)
