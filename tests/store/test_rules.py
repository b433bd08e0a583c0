"""Each rule of a store, on one shop whose limits are worked out by hand."""

import pytest

from aislewise.errors import InputError, Refusal
from aislewise.settings.rules import Rating
from aislewise.store.rules import broken_rules, require_room
from tests.store.shops import FIXTURES, edited, fixture, shop

STORE = shop()


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"Cold_4": "Cheese"},
        {"G1_3": "Water"},
        {"E1_1": ""},
        {"Back_1": "", "G2_4": "Bleach", "G2_3": "Bleach"},
        {"G2_1": "Rice", "G2_3": "Pickles + Olives"},
    ],
)
def test_these_changes_keep_every_rule(change):
    assert broken_rules(STORE, edited(STORE, **change)) == []


@pytest.mark.parametrize(
    ("change", "sentence"),
    [
        ({"Cold_3": "", "Ice_2": "Cheese"}, "'Cheese' is kept chilled, and Ice-2 is frozen (freezer)."),
        ({"Deli_1": "", "Back_2": "Ham"}, "Slot Deli-1 must keep 'Ham': it is a counter."),
        ({"E2_1": "Cola", "E1_1": "Promo"}, "Slot E2-1 must keep 'Promo': it is kept for promotions."),
        ({"G1_1": "", "G1_2": "", "E1_1": ""}, "'Cola' has 1.0 m of shelf, and its min_space is 2.1 m."),
        ({"Back_1": "", "G2_4": "Bleach"}, "'Bleach' has 1.0 m of shelf, and its min_space is 1.3 m."),
        ({"G1_2": "Water", "G1_3": "Water"}, "'Water' has 3.0 m of shelf, and its max_space is 2.0 m."),
        ({"G2_1": "Pickles", "G2_2": "Olives"}, "'Pickles', 'Olives' share a slot, and must move together."),
        ({"G2_3": "", "G2_4": "Rice"}, "'Rice' is split over G2-2, G2-4."),
        ({"G2_2": "", "G2_4": "Rice"}, "The category 'Larder' is split over G2-1, G2-3 to G2-4."),
        ({"G1_4": ""}, "'Water' has no place."),
        (
            {"G1_4": "", "E1_1": "Water"},
            "'Water' may stand only on aisle or wall fixtures, and E1-1 is of type endcap.",
        ),
    ],
)
def test_a_broken_rule_is_named(change, sentence):
    assert sentence in broken_rules(STORE, edited(STORE, **change))


def test_space_is_length_times_height():
    heights = {"G1": 2, "Back": 0.5}
    store = shop(fixtures=[own | {"height": heights.get(own["name"], 1)} for own in FIXTURES])
    assert store.space(store.now["Water"], store.holds) == 2 and store.space(store.now["Bleach"], store.holds) == 1
    assert store.space(store.now["Olives"], store.holds) == 0.5
    assert "'Water' has 1.0 m of shelf, and its min_space is 1.3 m." in broken_rules(
        store, edited(store, G1_4="", Back_2="Water")
    )


def test_the_sheet_pins_frees_and_limits(tmp_path):
    rows = "name,fixtures,pinned,min_space\nFresh,,yes,\n"
    rows += "Ham,counter|chiller,no,20%\nCheese,freezer|chiller,no,\nRice,,,100%\n"
    store = shop(tmp_path, rows)
    assert broken_rules(store, edited(store, Cold_3="Ham", Deli_1="", Ice_2="Cheese")) == []
    assert broken_rules(store, edited(store, Cold_2="Cheese")) == [
        "Slot Cold-2 must keep 'Milk': 'Milk' is pinned in goods.csv."
    ]
    assert broken_rules(store, edited(store, G2_3="")) == ["'Rice' has 1.0 m of shelf, and its min_space is 2.0 m."]


def test_goods_in_two_temperatures_keep_a_place_in_each():
    store = shop(
        fixtures=[fixture("Cold", "chiller", 0.3, 6, "right", ["Milk", "Milk", "Cheese", "Cola"]), *FIXTURES[1:]]
    )
    assert broken_rules(store, edited(store, Cold_4="")) == ["'Cola' must keep a place on chiller fixtures."]


def test_a_rule_in_one_models_table_binds_the_store():
    tables = {
        "block": {"departments": [{"name": "drinks", "pinned": True}, {"name": "Household", "bays": ["wall"]}]},
        "visibility": {"categories": [{"name": "Larder", "pinned": True}], "together": [["Milk", "Cheese"]]},
    }
    store = shop(tables=tables, ratings=[Rating(a="Household", b="Larder", rating="XX")])
    assert broken_rules(store, edited(store, G2_1="Rice", G2_3="Pickles + Olives")) == []
    for change, words in [
        ({"G1_3": "Water"}, "'Cola' is pinned in [block]"),
        ({"G2_4": "Rice"}, "'Rice' must stay within"),
        ({"G2_4": "Bleach"}, "'Bleach' may stand only on wall fixtures"),
        ({"G2_4": "Bleach"}, "'Household' and 'Larder' must stay apart"),
        ({"Cold_3": "", "Cold_4": "Cheese"}, "'Milk' and 'Cheese' must be neighbours"),
    ]:
        assert words in " ".join(broken_rules(store, edited(store, **change)))


def test_no_room_is_said_as_such(tmp_path):
    require_room(STORE)
    with pytest.raises(Refusal, match=r"no room on chiller fixtures for 'Milk', 'Cheese': they need 4\.6 m .* 4\.0 m"):
        require_room(shop(tmp_path, "name,min_space\nMilk,2\nCheese,0.6\n"))
    with pytest.raises(Refusal, match="no room for 'Water': no free slot is on table fixtures"):
        require_room(shop(tmp_path, "name,fixtures\nWater,table\n"))


def test_new_goods_can_be_given_space_and_a_slip_cannot(tmp_path):
    fixtures = [*FIXTURES[:3], fixture("Back", "wall", 8, 11.7, "front", ["Bleach", "kombucha"], 2), *FIXTURES[4:]]
    store = shop(tmp_path, "name,category\nKombucha,drinks\n", fixtures)
    assert store.holds["Back-2"] == ("Kombucha",) and "Kombucha" in store.hierarchy["Drinks"]
    with pytest.raises(InputError, match=r"slot 'Back-2'.*New goods need a row in the goods sheet"):
        shop(fixtures=fixtures)


def test_an_adopted_layout_is_current_and_limits_still_count_from_the_store_file():
    adopted = {slot: " + ".join(lot) for slot, lot in edited(STORE, G1_3="Water").items()}
    store = shop(adopted=adopted, pins=["G1-1"])
    assert store.holds["G1-3"] == ("Water",) and store.limits["Water"].most == STORE.limits["Water"].most == 2
    assert broken_rules(store, edited(store, G1_1="")) == [
        "Slot G1-1 must keep 'Cola': it is pinned in the layout sheet."
    ]
