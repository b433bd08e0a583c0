"""``init``, ``inspect`` and ``rules``: a user's own exports."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aislewise.errors import InputError, listing
from pipelines.cli import log_options as options
from pipelines.cli import log_output as shown
from pipelines.cli.output import AsJson, cell_text, print_json, print_table

if TYPE_CHECKING:
    import polars as pl

    from aislewise.intake.log import Log
    from aislewise.settings import Settings
    from aislewise.settings.rules import Rating

SHOWN_RULES = 100


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new workspace.")],
    logs: Annotated[list[Path], typer.Argument(metavar="LOG...", help="Till logs, or folders of them.")],
    products: options.Products = None,
    settings: options.SettingsFile = None,
    columns: options.Columns = None,
    keys: options.Formats = None,
    date_order: options.DateOrder = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    time_zone: options.TimeZone = None,
    exclude: options.Exclude = None,
) -> None:
    """Make a workspace from your exports, ready for `run`."""
    from aislewise.setup.new_workspace import make_workspace
    from aislewise.store.goods_sheet import write_guessed_sheet
    from aislewise.store.starter import write_starter_plans

    formats = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    chosen = options.settings_from(settings, columns, exclude, time_zone, keys, formats=formats)
    made = make_workspace(folder, logs, products or [], chosen, shown.ask if shown.is_terminal() else None)
    try:
        if made.workspace.goods_file is None:
            write_guessed_sheet(made.workspace.root / "goods.csv", made.hierarchy)
        write_starter_plans(made.workspace, made.hierarchy, made.weights, made.survey.stores)
    except BaseException:
        made.workspace.settings_file.unlink()  # so that `init` can be run again
        raise
    shown.print_reading(next(export for export in made.survey.exports if export.readers))
    print(f"Stores: {listing(made.survey.stores)}")
    print(f"Products: {made.survey.products.height:,} sold, {len(made.weights):,} subcategories, ", end="")
    print(f"{len(made.hierarchy):,} categories")
    shown.print_notes(made.notes)
    shown.print_doubts(made.survey.doubts)
    if made.survey.doubts:
        print("These doubts are written in aislewise.toml. Reports carry them until they are settled there.")
    print(f"\nThe workspace is {made.workspace.root}. The plan in stores/ is a starter: describe your own floor there.")
    print("The values in goods.csv are guesses from the goods' names: correct them, and add your margins.")
    print(f"Next: aislewise run {shlex.quote(str(folder))}")


def inspect(
    log: options.LogFile,
    products: options.Products = None,
    set_aside: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save every set-aside line, with its reason, as CSV.")
    ] = None,
    settings: options.SettingsFile = None,
    columns: options.Columns = None,
    keys: options.Formats = None,
    date_order: options.DateOrder = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    time_zone: options.TimeZone = None,
    exclude: options.Exclude = None,
    as_json: AsJson = False,
) -> None:
    """Show how a log will be read, and what is set aside."""
    from aislewise.intake.products import write_csv

    formats = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    file, products = options.files_for(log, settings, products)
    read = _read(log, products, file, options.settings_from(file, columns, exclude, time_zone, keys, formats=formats))
    if set_aside:
        if set_aside.resolve() in [path.resolve() for path in (log, *products)]:
            raise InputError("is being read", file=set_aside, remedy="Give --set-aside a file of its own")
        write_csv(read.set_aside(), set_aside)
    summary = read.summary()
    if as_json:
        shown.print_notes(read.notes, to_stderr=True)
        return print_json(summary)
    shown.print_reading(read.export)
    shown.print_receipts(read)
    del summary["doubts"]
    counts, stores = summary.pop("set_aside"), summary.pop("stores")
    rows = [(key.replace("_", " "), cell_text(value) or "none") for key, value in summary.items()]
    rows[2:2] = [(f"set aside: {reason}", cell_text(count)) for reason, count in counts.items()]
    print_table(["measure", "value"], [*rows, ("stores", listing(stores) or "none")])
    if counts:
        examples = read.set_aside().group_by("reason", maintain_order=True).head(3)
        print_table(examples.columns, examples.rows(), "Examples of set-aside lines (--set-aside FILE saves all)")
    if read.unknown.height:
        title = f"Products with no category: {read.unknown.height:,}"
        print_table(read.unknown.columns, read.unknown.head(shown.LINES).rows(), title)
    shown.print_notes(read.notes)
    shown.print_doubts(read.doubts)


def rules(
    log: options.LogFile,
    products: options.Products = None,
    level: Annotated[
        options.Level | None, typer.Option(help="Default: subcategory with --products, else product.")
    ] = None,
    method: Annotated[
        options.Method | None,
        typer.Option(help="How the REL chart is rated: by the rules' confidence, or adjusted for popularity."),
    ] = None,
    min_support: Annotated[float | None, typer.Option(help="A share of all baskets. Default: 0.015.")] = None,
    min_confidence: Annotated[float | None, typer.Option(help="A share. Default: 0.4.")] = None,
    min_lift: Annotated[float | None, typer.Option(help="Default: 1.1.")] = None,
    max_length: Annotated[int | None, typer.Option(help="The most items in a rule, 2 to 6. Default: 2.")] = None,
    settings: options.SettingsFile = None,
    columns: options.Columns = None,
    keys: options.Formats = None,
    date_order: options.DateOrder = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    time_zone: options.TimeZone = None,
    exclude: options.Exclude = None,
    as_json: AsJson = False,
) -> None:
    """Mine association rules and the REL chart from one log."""
    from aislewise.affinity.rules import mine_rules, why_no_rules

    formats = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    limits = {"min_support": min_support, "min_confidence": min_confidence, "min_lift": min_lift}
    by = str(level or ("subcategory" if products else "product"))
    file, products = options.files_for(log, settings, products)
    chosen = options.settings_from(
        file,
        columns,
        exclude,
        time_zone,
        keys,
        formats=formats,
        rules=limits | {"max_length": max_length, "method": method and str(method)},
    )
    read = _read(log, products, file, chosen)
    items = read.items(by)
    baskets, found, notes = items["receipt"].n_unique(), mine_rules(items, by, chosen.rules), [*read.notes]
    if by != "product" and read.unknown.height:
        unknown = read.unknown
        notes.append(f"{unknown['lines'].sum():,} lines have no {by} and are left out: {listing(unknown['product'])}.")
    if found.is_empty():
        notes.append(f"No rule passes. {why_no_rules(items, by, chosen.rules)}")
    chart, found = _chart(read, found, by), found.select("antecedent", "consequent", "support", "confidence", "lift")
    if as_json:
        shown.print_notes(notes, to_stderr=True)
        shown.print_doubts(read.doubts, to_stderr=True)
        return print_json({"baskets": baskets, "rules": found.to_dicts(), "chart": [r.model_dump() for r in chart]})
    names = read.names() if by == "product" else {}
    rows = [
        [*(" + ".join(names.get(item, item) for item in side) for side in row[:2]), *row[2:]]
        for row in found.head(SHOWN_RULES).iter_rows()
    ]
    print_table(found.columns, rows, f"{found.height:,} rules by {by}, from {baskets:,} baskets")
    if chart:
        best = sorted(chart, key=lambda rating: rating.rating)[:SHOWN_RULES]
        rows = [[names.get(r.a, r.a), names.get(r.b, r.b), r.rating, r.reason] for r in best]
        print_table(["a", "b", "rating", "reason"], rows, "REL chart")
    if max(found.height, len(chart)) > SHOWN_RULES:
        notes.append(f"The first {SHOWN_RULES} are shown. --json gives all.")
    shown.print_notes(notes)
    shown.print_doubts(read.doubts)


def _chart(read: "Log", rules: "pl.DataFrame", level: str) -> list["Rating"]:
    """Among subcategories and categories, the planner's ratings are on top."""
    from aislewise.affinity.adjusted import adjusted_chart_of
    from aislewise.affinity.chart import overlay, rate
    from aislewise.affinity.rules import pair_rules

    settings = read.export.settings.rules
    is_adjusted = settings.method == "adjusted"
    mined = adjusted_chart_of(read.items(level), level) if is_adjusted else rate(pair_rules(rules), settings)
    if level == "product" or not settings.ratings:
        return mined
    from aislewise.demand import written_ratings

    hierarchy = read.catalogue.hierarchy
    return overlay(mined, written_ratings(hierarchy, "category" if level == "category" else "subcategory", settings))


def _read(log: Path, products: list[Path], file: Path | None, settings: "Settings") -> "Log":
    from aislewise.intake.better_reading import better_reading
    from aislewise.intake.log import Log
    from aislewise.intake.products import read_products

    used = options.as_its_workspace_reads(settings, file)
    listed = read_products(products, used.formats.encoding, used.formats.reading) if products else None
    read = Log.read(log, used, listed)
    if used.formats.is_exact and not settings.formats.reading:
        return replace(read, advice=better_reading(log, used) or "")
    return read
