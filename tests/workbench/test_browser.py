"""A planner's week in Chromium."""

import pytest
from PIL import Image

from aislewise.report.figures import money, weeks
from aislewise.runs.shelving import Shelving
from aislewise.store.layout_sheet import write_layout_sheet
from tests.chain import append
from tests.commands import json_of
from tests.services import wait_for
from tests.workbench.client import box_of, centre, drag, press, settle, slot, visit

PATIENCE = 400_000
"""Milliseconds, for a run that may have to compile its kernels."""


def figure(page, name):
    return page.locator(f'[data-figure="{name}"]').inner_text()


def save(page):
    press(page, "Save")
    page.get_by_role("button", name="Saved").wait_for()


def trace(page, picture):
    """A shop of 20 by 12 m, with three gondolas."""

    def at(x, y):
        box = box_of(page, ".layer-picture image")
        return box["x"] + (x + 2) / 24 * box["width"], box["y"] + (14 - y) / 16 * box["height"]

    Image.new("RGB", (960, 640), "white").save(picture)
    page.locator("input[type=file]").set_input_files(picture)
    page.get_by_text("The picture has no scale yet").wait_for()
    drag(page, at(0, 0), at(20, 0))
    page.get_by_label("Its real length").fill("20")
    press(page, "Set the scale")
    page.locator("dialog").wait_for(state="detached")
    drag(page, at(0, 0), at(20, 12))
    press(page, "Gondola")
    drag(page, at(4, 4), at(5.2, 9))
    drag(page, at(3, 6), at(9, 7))
    page.get_by_text("overlaps fixture").first.wait_for()
    press(page, "Undo")
    press(page, "Select")
    page.mouse.click(*at(4.6, 6.5))
    page.get_by_label("Copies").fill("2")
    page.get_by_label("Every, m").fill("4")
    press(page, "Repeat")
    save(page)
    page.reload()
    page.get_by_text("This is a draft").wait_for()
    for tool, x in (("Entrance", 2), ("Till", 17)):
        press(page, tool)
        page.mouse.click(*at(x, 0.3))
    page.get_by_text("24 slots on").wait_for()
    assert page.locator(".walkway").count()
    save(page)


def test_from_a_picture_to_an_adoption_and_back(page, client, workspace, tmp_path):
    page.set_default_timeout(PATIENCE)
    page.goto(client.url)
    page.get_by_role("link", name="Store 3").click()
    visit(page, "Draw")
    trace(page, tmp_path / "plan.png")
    floor = Shelving.open(workspace, "3").description.floor
    assert floor.geometry.area == pytest.approx(240, 0.02)
    assert json_of("plan", workspace.store_file("3"), "--out", tmp_path / "plan.svg")["slots"] == 24

    visit(page, "Stock")
    for category, face in zip("abcdef", ("G1a", "G1b", "G2a", "G2b", "G3a", "G3b"), strict=True):
        page.locator(f'[data-key="category {category}"]').click()
        drag(page, slot(page, f"{face}-1"), slot(page, f"{face}-2"))
    page.get_by_text("All 12 goods are placed").wait_for()
    save(page)
    store = Shelving.open(workspace, "3").description
    assert (store.holds["G1a-1"], store.holds["G3b-2"], len(store.holds)) == (("a1",), ("f2",), 12)

    visit(page, "See")
    page.mouse.click(*slot(page, "G1a-1"))
    assert page.locator(".partners strong").all_inner_texts() == ["b1"]

    visit(page, "Decide")
    press(page, "Get a recommendation")
    page.get_by_label("Progress of the run").wait_for()
    page.locator(".steps li, .notice.bad").first.wait_for()
    (status,) = (own for own in json_of("status", workspace.root)["stores"] if own["store"] == "3")
    assert status["verdict"] == "change"
    assert figure(page, "Gain a year") == money(status["payoff"]["gain_per_year"], "€")

    visit(page, "Try")
    drag(page, slot(page, "G1a-1"), slot(page, "G3b-1"))
    press(page, "Grow")
    drag(page, slot(page, "G2a-2"), slot(page, "G2a-3"))
    settle(page)
    write_layout_sheet(
        sheet := tmp_path / "mine.csv", store, store.holds | {"G1a-1": ("f1",), "G3b-1": ("a1",), "G2a-3": ("c2",)}
    )
    tried = json_of("whatif", workspace.root, sheet, "--store", "3")
    assert figure(page, "Margin") == f"{tried['gains'][0]['change']:+.2%}"
    assert [figure(page, name) for name in ("Gain a year", "Cost", "Payback")] == [
        money(tried["gain_per_year"], "€"),
        money(tried["cost"], "€"),
        weeks(tried["payback_weeks"]),
    ]
    assert page.locator(".notice.bad").all_inner_texts() == tried["broken"] != []

    def sheet_of(*flags):
        json_of("layout", workspace.root, "--store", "3", "--out", sheet, *flags)
        return sheet.read_text(encoding="utf-8")

    visit(page, "Decide")
    before, first_step = sheet_of(), sheet_of("--step", 1)
    press(page, "Next step")
    press(page, "Adopt")
    page.get_by_label("First day of the new layout").fill("2025-04-10")
    press(page, "Adopt")
    page.get_by_label("History").get_by_text("10 Apr 2025").wait_for()
    assert sheet_of() == first_step != before
    with page.expect_popup() as pack:
        page.get_by_role("link", name="Print the pack").click()
    assert "Reset pack" in pack.value.locator("h1").first.inner_text()
    press(page, "Undo this adoption")
    press(page, "Undo it")
    page.get_by_label("History").get_by_text("undone").wait_for()
    assert sheet_of() == before
    assert not page.trouble


def test_the_keyboard_alone_draws_stocks_and_tries(page, client, workspace):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    def open_screen(name):
        page.goto(f"{client.url}#/store/3/{name}")
        page.locator(f'nav [aria-current][href$="{name}"]').wait_for()
        settle(page)

    left, right, up, down = (f"Shift+Arrow{way}" for way in ("Left", "Right", "Up", "Down"))
    page.set_default_timeout(PATIENCE)
    open_screen("draw")
    keys("o", "Enter", *[right] * 8, "Enter", *[up] * 8, "Enter", *[left] * 8, "Enter", "Enter")
    keys("g", *[right] * 3, *[down] * 2, "Enter", right, *[down] * 4, "Enter")
    keys(
        "e",
        down,
        "Enter",
        "l",
        right,
        right,
        "Enter",
        "Escape",
        "n",
        "n",
        "r",
        "Control+z",
        "Control+Shift+z",
        "Control+s",
    )
    page.get_by_text("The floor is saved").wait_for()
    floor = Shelving.open(workspace, "3").description.floor
    assert floor.geometry.area == 64 and [f.bearing for f in floor.fixtures] == [270, 90, 0, 180]

    open_screen("stock")
    for goods, way in (("a1", "ArrowRight"), ("b1", "ArrowRight")):
        page.get_by_label("Find goods").fill(goods)
        keys("Enter")
        page.get_by_role("application").focus()
        keys(way, "Enter")
    page.get_by_text("10 of 12 goods unplaced").wait_for()
    keys("Control+s")
    page.get_by_text("The layout is saved").wait_for()

    open_screen("try")
    page.get_by_role("application").focus()
    keys("ArrowRight", "Enter", "ArrowRight", "Enter")
    assert page.locator(".changes li").all_inner_texts() == ["G1a-1a1 → b1", "G1a-2b1 → a1"]
    assert not page.trouble


def test_an_answer_that_arrives_during_a_click_does_not_swallow_it(page, client):
    held = []
    page.set_default_timeout(PATIENCE)
    page.route("**/api/layout/spread?*", lambda route: held.append(route))
    page.goto(f"{client.url}#/store/1/stock")
    page.locator('[data-key="category a"]').click()
    drag(page, slot(page, "A1-2"), slot(page, "A1-3"))
    wait_for(lambda: settle(page) or held, "the request")  # routes are handled only during a call to the page
    page.mouse.move(*centre(page, '[data-key="category b"]'))
    page.mouse.down()
    with page.expect_request_finished():
        held[0].continue_()
    settle(page)
    page.mouse.up()
    page.get_by_role("button", name="Save", exact=True).wait_for()
    assert page.locator(".hint").inner_text() == "Drag over slots to fill them with b."


def test_names_stay_text_and_a_conflict_keeps_the_work(page, client, workspace):
    page.set_default_timeout(PATIENCE)
    name = "<img src=x> & <b>Sons</b>"
    append(workspace.store_file("1"), f'name = "{name}"\n')
    page.goto(client.url)
    page.get_by_role("link", name=name).click()
    visit(page, "Goods & costs")
    press(page, "New goods")
    page.get_by_label("Name").fill(name)
    press(page, "Add them")
    save(page)
    visit(page, "Stock")
    page.locator(".goods button", has_text=name).click()
    page.mouse.click(*slot(page, "A1-3"))
    append(workspace.store_file("1"), "# from an editor\n")
    press(page, "Save")
    press(page, "Save mine over it")
    press(page, "Only this store")
    page.get_by_text("The layout is saved").wait_for()
    assert Shelving.open(workspace, "1").description.holds["A1-3"] == (name,)
    assert "A1-3" not in Shelving.open(workspace, "2").description.holds
    assert "# from an editor" in workspace.store_file("1").read_text()
    assert page.locator("h1").inner_text() == name and not page.locator("main img, main b").count()
