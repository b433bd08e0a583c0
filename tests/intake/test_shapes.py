"""The same baskets in every layout."""

import io
import json

import pytest
import xlsxwriter

from aislewise.errors import InputError
from tests.intake.real_forms import RANGE, by_sale, made_up_sales

SALES = made_up_sales()
NAMES = [name for name, *_ in RANGE]


def baskets(log):
    found = log.kept("receipt", "product").group_by("receipt").agg("product")["product"].to_list()
    return sorted(sorted({name.replace("_", " ") for name in names}) for names in found)


TRUE_BASKETS = sorted(sorted(item.name for item in sale.items) for sale in SALES)


def listed(sale, separator=",", form="{0.name}"):
    return separator.join(form.format(item) for item in sale.items)


def spaced(sale):
    return " ".join(item.name.replace(" ", "_") for item in sale.items)


def padded(sale, padding=""):
    return ",".join([item.name for item in sale.items] + [padding] * (5 - len(sale.items)))


def marks(sale, yes, no):
    return ",".join(yes or name if name in [item.name for item in sale.items] else no for name in NAMES)


def rows(row, header=""):
    return header + "".join(f"{row(sale)}\n" for sale in SALES)


ARFF = "% sales\n@RELATION shop\n" + "".join(f"@attribute '{name}' {{0,1}}\n" for name in NAMES)
LAYOUTS = {
    "spaces": rows(spaced),
    "spaces after an id": rows(lambda s: f"T{s.number} {spaced(s)}"),
    "quoted whole": rows(lambda s: f'"{listed(s)}"'),
    "quoted under a heading": rows(lambda s: f'"{listed(s)}"', "products\n"),
    "braces": rows(lambda s: f"{{{listed(s)}}}"),
    "an id and a colon": rows(lambda s: f"{s.number}: {listed(s, ', ')}"),
    "row numbers": rows(lambda s: f"{s.number},{padded(s)}"),
    "an id under a short header": rows(lambda s: f"{7000 + 3 * s.number},{listed(s)}", "TID,Items\n"),
    "a title": rows(listed, "Baskets of March\n\n"),
    "a date first": rows(lambda s: f"{s.time:%Y-%m-%d},{listed(s)}"),
    "a data frame": rows(lambda s: f"{s.number},{padded(s)}", ",0,1,2,3,4\n"),
    "padded with NA": rows(lambda s: padded(s, "NA"), "V1,V2,V3,V4,V5\n"),
    "pairs": rows(lambda s: listed(s, "\n", f"{s.number},{{0.name}}")),
    "pairs the other way round": rows(lambda s: listed(s, "\n", f"{{0.name}},T{s.number}")),
    "a table quoted whole": rows(lambda s: listed(s, "\n", f'"{s.number},{{0.name}},1"'), '"receipt,item,qty"\n'),
    "items beside counts": rows(
        lambda s: f"{s.number},{listed(s, ',', '{0.name},{0.units}')}",
        "Order," + ",".join(f"Item {i},Qty {i}" for i in range(1, 6)) + "\n",
    ),
    "wide with other columns": rows(
        lambda s: f"{s.time:%a},{marks(s, 'T', 'F')},{20 + s.customer},{['YES', 'NO'][s.shop]},{s.total}",
        f"weekday,{','.join(NAMES)},age,homeown,value\n",
    ),
    "wide with names as marks": rows(lambda s: marks(s, None, ""), ",".join(NAMES) + "\n"),
    "ARFF": rows(lambda s: f"{marks(s, '1', '?')},high", f"{ARFF}@attribute total {{low,high}}\n@data\n"),
    "sparse ARFF": rows(lambda s: f"{{{listed(s, ', ', '{0.number} 1')}}}", f"{ARFF}@data\n"),
    "JSON arrays": json.dumps([[item.name for item in sale.items] for sale in SALES]),
    "a JSON reply": json.dumps(
        {"orders": [{"id": s.number, "order_items": [{"title": i.name} for i in s.items]} for s in SALES]},
        indent=1,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_true_baskets(read, layout):
    log = read(LAYOUTS[layout])
    assert (baskets(log), log.doubts) == (TRUE_BASKETS, [])


@pytest.mark.parametrize("layout", ["spaces", "quoted whole", "row numbers", "a data frame", "pairs", "braces", "ARFF"])
def test_saying_that_rows_are_baskets_does_no_harm(read, layout):
    assert baskets(read(LAYOUTS[layout], formats={"shape": "baskets"})) == TRUE_BASKETS


@pytest.mark.parametrize(
    "cell",
    [
        lambda s: listed(s, ", ", "{0.units} x {0.name}"),
        lambda s: listed(s, "; ", "{0.name} x{0.units}"),
        lambda s: listed(s, " + ", "{0.name} ({0.units})"),
        lambda s: listed(s, "\n", "{0.units} {0.name}"),
        lambda s: str([item.name for item in s.items for _ in range(item.units)]),
        lambda s: json.dumps([{"name": item.name, "qty": item.units} for item in s.items]),
    ],
)
def test_items_listed_in_a_cell_keep_their_counts_and_share_the_total(read, cell):
    log = read(by_sale("Order,Items,Total", SALES, lambda s: [s.number, cell(s), s.total]))
    assert (baskets(log), log.doubts) == (TRUE_BASKETS, [])
    lines = log.kept("number", "units", "sales").group_by("number", maintain_order=True).sum()
    assert lines["units"].to_list() == [sum(item.units for item in sale.items) for sale in SALES]
    assert lines["sales"].to_list() == pytest.approx([float(sale.total) for sale in SALES], abs=1e-9)


def test_lists_of_quantities_and_prices_go_with_the_products(read):
    forms = ("{0.name}", "{0.units}", "{0.price}")
    log = read(by_sale("products,quantities,prices", SALES, lambda s: [listed(s, ",", form) for form in forms]))
    assert log.kept("product", "sales").rows() == [(i.name, float(i.amount)) for s in SALES for i in s.items]


def test_a_named_first_column_is_no_product(read):
    text = rows(lambda s: f"{NAMES[s.shop]},{listed(s)}")
    log = read(text, columns={"store": "1"}, formats={"shape": "baskets"})
    assert (baskets(log), log.summary()["stores"]) == (TRUE_BASKETS, sorted(NAMES[:2]))


def test_where_lines_are_expected_no_other_file_passes_for_baskets(read):
    with pytest.raises(InputError, match="no product column 'sku'"):
        read(rows(listed), columns={"product": "sku"})


def test_names_with_commas_are_no_lists(read):
    text = "receipt,product\n" + "".join(
        f'{i // 3},"{name}, {"large" if i % 2 else "small"}"\n' for i, name in enumerate(NAMES * 3)
    )
    log = read(text)
    assert (log.summary()["lines_read"], log.doubts) == (27, [])


def test_merged_cells_are_filled_and_hidden_sheets_passed_over(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, row = book.add_worksheet("Sales"), 3
        sheet.write_row(2, 2, ["receipt", "product", "total"])
        for sale in SALES:
            for column, value in ((2, sale.number), (4, float(sale.total))):
                if len(sale.items) > 1:
                    sheet.merge_range(row, column, row + len(sale.items) - 1, column, value)
                else:
                    sheet.write(row, column, value)
            sheet.write_column(row, 3, [item.name for item in sale.items])
            row += len(sale.items)
        stale = book.add_worksheet("Draft")
        stale.write_row(0, 0, ["receipt", "product"])
        stale.write_row(1, 0, [1, "stale"])
        stale.hide()
    log = read(content.getvalue(), formats={"fill_down": False})
    assert (baskets(log), log.doubts) == (TRUE_BASKETS, [])
    assert log.summary()["sales"] == pytest.approx(sum(float(sale.total) for sale in SALES))
    assert "'Draft' is hidden" in log.notes[0]
