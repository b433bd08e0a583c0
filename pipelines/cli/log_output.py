"""Showing how a log was read, and asking about what is in doubt."""

import sys
from typing import TYPE_CHECKING

import typer

from pipelines.cli.output import cell_text, print_table

if TYPE_CHECKING:
    from aislewise.intake.doubts import Choice, Doubt
    from aislewise.intake.export import Export
    from aislewise.intake.log import Log

LINES, RECEIPTS = 10, 3


def print_reading(export: "Export") -> None:
    for reader in export.readers[:LINES]:
        print_table(["what", "read as"], reader.description(), f"{export.path.name} {reader.arrangement.sheet.name}")


def print_receipts(read: "Log") -> None:
    rows = []
    for lines in read.receipts(RECEIPTS).partition_by("receipt"):
        first = lines.head(LINES).select("number", "store", "day", "line", "product", "name", "units", "sales")
        for i, (number, store, day, line, product, name, units, sales) in enumerate(first.iter_rows()):
            receipt = [None] * 3 if i else [number or "(no number)", store, day]
            rows.append([*receipt, line, f"{product} {name or ''}".strip(), units, sales])
        if lines.height > LINES:
            rows.append([*[None] * 4, f"and {lines.height - LINES:,} more lines", None, None])
    if rows:
        print_table(["receipt", "store", "day", "line", "product", "units", "sales"], rows, "Receipts as read")


def print_notes(notes: list[str], *, to_stderr: bool = False) -> None:
    for note in notes:
        typer.echo(f"Note: {cell_text(note)}", err=to_stderr)


def print_doubts(doubts: list["Doubt"], *, to_stderr: bool = False) -> None:
    for doubt in doubts:
        typer.echo(f"In doubt: {cell_text(str(doubt))}", err=to_stderr)


def is_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def ask(doubt: "Doubt") -> "Choice | None":
    print(f"\nIn doubt: {cell_text(doubt.cause)}")
    answers = {str(number): choice for number, choice in enumerate(doubt.choices, 1)}
    for number, choice in answers.items():
        print(f"  {number}. {cell_text(choice.meaning)}{' (as it is read now)' * (number == '1')}")
    while True:
        answer = typer.prompt("Which? Enter leaves it open", default="", show_default=False).strip()
        if not answer or answer in answers:
            return answers.get(answer)
        print(f"Answer with a number from 1 to {len(answers)}.")
