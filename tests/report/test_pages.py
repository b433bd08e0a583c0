"""The pages as a planner meets them, with names that try to be markup and formulas."""

import csv
import json
import zipfile
from xml.etree import ElementTree

import polars as pl
import pytest

from aislewise.report.chain import write_chain_report
from aislewise.runs.draft import ProposalDraft
from aislewise.runs.inputs import Night
from aislewise.runs.stages import work_out
from assets.metadata import picture
from tests.chain import HIERARCHY, append, latest, make_chain, refresh, write_export

SCRIPT, FORMULA = "<script>alert(1)</script>", "=1+1"
HOSTILE = {SCRIPT: ['"><img src=x onerror=alert(2)>', FORMULA], FORMULA: ["@SUM(A1)", "-2+3"]}
HIERARCHY = HOSTILE | {name: HIERARCHY[name] for name in "cdef"}
TOGETHER = [*zip(*HOSTILE.values(), strict=True), ("c1", "d1")]


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    money = "money = { sales_change_per_exposure_change = 0.1, currency = 'EUR' }\n"
    workspace = make_chain(tmp_path_factory.mktemp("chain"), ["9", SCRIPT], money, HIERARCHY, together=TOGETHER)
    append(workspace.store_file(SCRIPT), "illustrative = true\n[visibility]\nmax_moves = 4\n")
    write_export(workspace, "planless.csv", "10", hierarchy=HIERARCHY, together=TOGETHER)
    refresh(workspace)
    write_chain_report(workspace)
    return workspace


def download(chain, name):
    return chain.reports / "9" / latest(chain, "9").id / f"visibility-{name}"


def test_the_chain_page_sorts_filters_and_leads_to_a_store_whose_curve_shows_each_layout(chain, page):
    page.on("dialog", lambda dialog: page.trouble.append(dialog.message))
    page.goto((chain.reports / "index.html").as_uri())

    def stores():
        return page.locator(".sortable tbody tr:visible td:first-child a").all_inner_texts()

    page.get_by_role("button", name="Slots to move").click()
    assert stores() == [SCRIPT, "9", "10"]
    page.get_by_role("button", name="Slots to move").click()
    assert stores() == ["9", SCRIPT, "10"]
    page.get_by_role("button", name="Store").click()
    assert stores().index("9") < stores().index("10")
    page.fill("#filter", "illustrative")
    assert stores() == [SCRIPT]
    page.get_by_role("link", name=SCRIPT).click()
    assert page.inner_text("h1") == f"Store {SCRIPT}"
    assert "are illustrative" in page.inner_text(".verdict")

    page.goto((chain.reports / "9" / "index.html").as_uri())
    assert page.inner_text(".verdict .headline") == "Change the layout"
    page.click("#visibility > summary")
    shown = page.locator("[data-shows]:visible")
    before = shown.inner_html()
    page.locator('[data-step="0"]').click()
    assert shown.get_attribute("data-shows") == "0" and shown.inner_html() != before
    page.select_option(".chart select", "1")
    assert page.get_attribute("circle.selected", "data-step") == shown.get_attribute("data-shows") == "1"
    assert page.locator("script").count() == 1 and page.locator("img").count() == 0
    assert page.trouble == []
    assert all(url.endswith("/index.html") for url in page.requests)


def test_no_labels_overlap_and_nothing_sticks_out_at_phone_width(chain, page):
    page.set_viewport_size({"width": 375, "height": 700})
    for path in ("index.html", "9/index.html"):
        page.goto((chain.reports / path).as_uri())
        page.evaluate("document.querySelectorAll('.fold').forEach(fold => fold.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
    overlaps = """svgs => svgs.flatMap(svg => {
        const boxes = [...svg.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect()]);
        const over = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
            && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
        return boxes.flatMap(([s, a], i) => boxes.slice(0, i).filter(([, b]) => over(a, b)).map(([t]) => [s, t]));
    })"""
    assert page.locator("svg:visible text").count() > 30
    assert page.locator("svg:visible").evaluate_all(overlaps) == []


def test_money_comes_with_its_assumption(chain):
    page = (chain.reports / "9" / "index.html").read_text(encoding="utf-8")
    (sentence,) = (line for line in page.splitlines() if "EUR" in line)
    assert "If each 1% of exposure brings 0.1% of sales" in sentence


def test_spreadsheets_hold_names_as_text(chain):
    with download(chain, "moves.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert f"'{FORMULA}" in cells or "'@SUM(A1)" in cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert b"<f>" not in zipfile.ZipFile(download(chain, "moves.xlsx")).read("xl/worksheets/sheet1.xml")
    assert {FORMULA, "@SUM(A1)"} & set(pl.read_excel(download(chain, "moves.xlsx"))["Move"])


def test_drawings_hold_names_as_text(chain):
    svg = ElementTree.parse(download(chain, "layout.svg")).getroot()
    assert not {"script", "img"} & {element.tag.rpartition("}")[2] for element in svg.iter()}
    assert SCRIPT in "".join(svg.itertext())
    features = json.loads(download(chain, "layout.geojson").read_text(encoding="utf-8"))["features"]
    assert FORMULA in {feature["properties"]["name"] for feature in features}
    with ProposalDraft.open(Night(chain), "9") as draft:
        layout = work_out(draft).models[0]
        assert "<" not in picture(layout.model.draw(layout.problem, layout.result.layouts[0])).value
