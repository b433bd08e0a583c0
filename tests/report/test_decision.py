"""The decision page and the reset pack, on the screen and on paper."""

import re
from dataclasses import replace

import polars as pl
import pytest

from aislewise.evidence.record import Payoff
from aislewise.report.chain import write_chain_report
from aislewise.report.figures import break_even, money
from aislewise.report.pack import PackStep
from aislewise.store.moves import CAGE, Move
from tests.chain import append, latest, make_profit_chain, refresh


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    workspace = make_profit_chain(tmp_path_factory.mktemp("chain"), ["1", "2", "3"])
    append(workspace.store_file("1"), 'models = ["profit", "visibility"]\n')
    append(workspace.store_file("2"), "[money]\nsample_share = 0.002\n")
    append(workspace.store_file("3"), "[money]\nhourly_cost = 1e6\n")
    (workspace.root / "goods.csv").write_text("name,margin\nb,40%\n")
    refresh(workspace)
    write_chain_report(workspace)
    return workspace


def sheets_of(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4")))


def test_the_decision_comes_first_prints_on_one_page_and_leads_to_its_assumptions(chain, page):
    payoff = latest(chain, "1").headline.payoff
    page.goto((chain.reports / "1" / "index.html").as_uri())
    shown = page.inner_text("main")
    for words in (money(payoff.per_year, "€"), money(payoff.cost, "€"), break_even(payoff), payoff.steps[0].why):
        assert words in shown
    assert page.locator(".headline").all_inner_texts() == ["Change the layout"] and "Gul" not in shown
    assert page.locator("svg:visible").count() == 2 and sheets_of(page) == 1
    page.get_by_role("link", name="assumptions").click()
    rows = page.locator("#assumptions tr:visible").all_inner_texts()
    assert any("sample_share" in row and "aislewise.toml" in row for row in rows)
    assert any(row.startswith("b\t40%") and "goods.csv" in row for row in rows)
    page.click("#alternatives > summary")
    assert page.locator("#alternatives > .scroll tbody tr").count() == 2
    assert page.trouble == []


def test_the_pack_has_every_slot_on_a_plan_and_every_hour(chain, page):
    proposal = latest(chain, "1")
    payoff, folder = proposal.headline.payoff, chain.reports / "1" / proposal.id
    page.goto((folder / "reset-pack.html").as_uri())
    for step, section in zip(payoff.steps, page.locator("section").all(), strict=True):
        assert set(step.slots) <= set(section.locator("svg text").all_text_contents())
    assert sheets_of(page) <= 3
    moves = pl.read_excel(folder / "reset-pack.xlsx", sheet_name="Moves")
    assert (moves["Hours"].sum(), moves["Metres"].sum()) == (payoff.hours, 2 * payoff.slots)


def test_the_chain_is_ranked_by_net_gain_and_totalled(chain, page):
    page.goto((chain.reports / "index.html").as_uri())
    assert page.locator(".sortable tbody td:first-child a").all_inner_texts() == ["2", "1", "3"]
    net = sum(latest(chain, store).headline.payoff.net for store in "12")
    assert money(net, "€") in page.inner_text(".tiles")


@pytest.mark.parametrize(
    ("cost", "words"),
    [(19, "if a fifth of"), (21, "if a quarter of"), (61, "if 62% of"), (150, "were 1.6 times")],
)
def test_the_break_even_is_rounded_so_that_it_stays_true(cost, words):
    zeros = dict.fromkeys(Payoff.model_fields, 0) | {"currency": "", "steps": []}
    assert words in break_even(Payoff(**zeros | {"weeks_allowed": 52, "margin": 1000, "change": 0.1, "labour": cost}))


def test_the_cold_chain_note_says_what_waits_and_for_how_long():
    peas = Move("Peas", "F-1", CAGE, temperature="frozen")
    moves = [peas, replace(peas, name="Chips", source="F-2", target="F-1"), replace(peas, source=CAGE, target="F-2")]
    note = PackStep("", "", None, moves, []).cold_chain
    assert "Peas is off the shelf from move 1 to move 3: keep its cage in the freezer." in note
