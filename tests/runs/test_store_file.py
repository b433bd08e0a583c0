import pytest

from aislewise.errors import InputError
from aislewise.names import store_id, store_key
from aislewise.runs.store_file import content_digest, read_store_file
from aislewise.settings.rules import Rating, RuleSettings


def test_a_store_overrides_its_plan_key_by_key_and_files_are_found_beside_who_names_them(tmp_path):
    (tmp_path / "plans").mkdir()
    (tmp_path / "plans/p.toml").write_text('[floor]\nfixtures = "f.csv"\n[backroom]\ngrid = 1\naisle_width = 2\n')
    (tmp_path / "s.toml").write_text('extends = "plans/p.toml"\n[backroom]\ngrid = 0.5\n')
    store = read_store_file(tmp_path / "s.toml")
    assert store.models == ["visibility", "backroom"]
    assert store.floor == {"fixtures": tmp_path / "plans/f.csv"}
    assert store.section("backroom") == {"model": "backroom", "grid": 0.5, "aisle_width": 2}
    digests = set()
    for text in ("one", "other"):
        (tmp_path / "plans/f.csv").write_text(text)
        digests.add(content_digest(dict(store)))
    assert len(digests) == 2


def test_a_problem_file_with_its_data_left_out_is_a_store_file(tmp_path):
    (tmp_path / "s.toml").write_text('model = "racetrack"\nname = "Mall"\nwidth = 12\n')
    store = read_store_file(tmp_path / "s.toml")
    assert (store.name, store.models, store.sections) == ("Mall", ["racetrack"], {"racetrack": {"width": 12}})


def test_a_stores_ratings_come_after_the_chains(tmp_path):
    (tmp_path / "s.toml").write_text('[rules]\nmin_lift = 2\nratings = [{ a = "x", b = "y", rating = "a" }]\n')
    chain = RuleSettings(min_support=0.1, ratings=[Rating(a="x", b="y", rating="X")])
    rules = read_store_file(tmp_path / "s.toml").rule_settings(chain)
    assert (rules.min_support, rules.min_lift, [r.rating for r in rules.ratings]) == (0.1, 2, ["X", "A"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[flor]", "unknown key 'flor'. Did you mean 'floor'"),
        ('models = ["blok"]', "there is no model 'blok'. Did you mean 'block'"),
        ('extends = "s.toml"', "in a circle"),
        ('extends = "none.toml"', "extends: there is no plan file"),
        ("name = “Köln”", "line 1"),
        ("block = 3", r"Write \[block\]"),
    ],
)
def test_mistakes_name_the_file_and_the_remedy(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"s\.toml.*{message}"):
        read_store_file(tmp_path / "s.toml")


def test_store_keys_are_safe_and_stay_distinct():
    ids = [
        "../x",
        "..",
        "a|b",
        "a%7Cb",
        "a_b",
        "Köln 01",
        "Köln 01 ",
        "CON",
        "a/b",
        "a\\b",
        "[1,2]",
        "index.html",
        "1\n",
    ]
    keys = [store_key(store) for store in ids]
    assert [store_id(key) for key in keys] == ids
    assert not set("".join(keys)) & set("./\\|[],\n")
    assert store_key("Köln 01") == "Köln 01"
    assert store_key("CON") != "CON"
