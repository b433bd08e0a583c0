"""The columns of a products file, by loosely matched headings and by how its levels nest."""

from aislewise.intake.roles.column import Column
from aislewise.intake.roles.groups import Groups
from aislewise.intake.roles.headings import LEVELS, LIKELY, PLAIN, USUAL
from aislewise.tables import Table

JUDGED_ROWS = 5000


def catalogue_columns(table: Table, ids: list[int], names: list[int]) -> tuple[list[int], list[int], list[int]]:
    """Those that could be the id and the name, the likeliest first, and the levels.

    ``ids`` and ``names`` are the columns with usual headings.
    """
    rows = table.rows[:: len(table.rows) // JUDGED_ROWS + 1]
    columns = [Column(i, heading, [row[i] for row in rows]) for i, heading in enumerate(table.header)]
    ids = [i for i in ids if i not in names]
    ids += [c.index for c in columns if c.hint["product"] >= PLAIN and c.index not in (*ids, *names)]
    ids.sort(key=lambda i: columns[i].kind == "blank")
    # Beside an id, words headed "product" are a better name than a description, which may be a blurb.
    labels = [i for i in ids[1:] if columns[i].kind == "text" and "id" not in columns[i].hint.concepts]
    labels = [i for i in labels if columns[i].share(r"^\S*\d\S*$") < 0.5]
    names, has_label = names + [c.index for c in columns if c.hint["name"] >= LIKELY] + labels, bool(labels)
    names = sorted(dict.fromkeys(names), key=lambda i: (columns[i].kind == "blank", _is_blurb(columns[i], has_label)))
    return ids + names, names, _levels([column for column in columns if column.index not in (*ids[:1], *names[:1])])


def _is_blurb(column: Column, has_label: bool) -> bool:
    return has_label and "desc" in column.heading.lower()


def _levels(columns: list[Column]) -> list[int]:
    """Each level once. Beyond the usual headings, only those that nest with the others."""

    def level(column: Column) -> str:
        return max(LEVELS, key=column.hint.__getitem__)

    headed = sorted((c for c in columns if c.hint[level(c)] >= LIKELY), key=lambda c: -c.hint[level(c)])
    found: list[Column] = []
    for column in [column for column in headed if column.kind != "blank"] or headed[:1]:
        is_first = column.hint[level(column)] >= USUAL and level(column) not in map(level, found)
        nests = all(_is_within(column, other) != _is_within(other, column) for other in found)
        if is_first or (nests and (column.distinct > 1 or not found)):
            found.append(column)
    return [column.index for column in sorted(found, key=lambda column: LEVELS.index(level(column)))]


def _is_within(fine: Column, coarse: Column) -> bool:
    groups = Groups(fine.codes)
    return not groups.pairs or groups.agreement(coarse.codes) > 0.9
