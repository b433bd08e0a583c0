import pytest

from aislewise.documents import read_toml
from aislewise.errors import InputError
from aislewise.settings import read_settings


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Köln Süd", "utf-8-sig"), ("Köln Süd", "utf-16"), ("Köln Süd", "cp1252"), ("Łódź Śródmieście", "cp1250")],
)
def test_a_typed_file_reads_the_same_however_an_editor_saved_it(tmp_path, name, encoding):
    (tmp_path / "s.toml").write_bytes(f'name =\xa0"{name}"\r\nslots = 3\r\n'.encode(encoding))
    assert read_toml(tmp_path / "s.toml") == {"name": name, "slots": 3}


def test_a_stray_byte_in_utf8_is_refused_with_its_line(tmp_path):
    (tmp_path / "s.toml").write_bytes('name = "Käse Süd"\n'.encode() + b"# \x96\n")
    with pytest.raises(InputError, match=r"s\.toml, line 2: .*UTF-8"):
        read_toml(tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[window]\nday = 3", "window: unknown key 'day'. Did you mean 'days'"),
        ("[rules]\nmin_support = 10", r"rules\.min_support: .*For 10%, write 0\.1"),
        ('time_zone = "Europe/Berln"', "time_zone: .*Did you mean 'Europe/Berlin'"),
        ('[rules]\nratings = [{ a = "x", rating = "A" }]', r"rules\.ratings\[1\]\.b: this key is missing"),
        ("format = 2", "format 2.*Upgrade"),
    ],
)
def test_a_mistake_in_the_settings_names_its_place_and_remedy(tmp_path, text, message):
    (tmp_path / "aislewise.toml").write_text(text)
    with pytest.raises(InputError, match=rf"aislewise\.toml, .*{message}"):
        read_settings(tmp_path / "aislewise.toml")


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 5000 + "]" * 5000, "a = " + "{b = " * 5000 + "1" + "}" * 5000, "[" + "a." * 900 + "a]"],
    ids=["lists", "tables", "dotted"],
)
def test_deep_nesting_gets_a_message(tmp_path, text):
    (tmp_path / "deep.toml").write_text(text)
    with pytest.raises(InputError, match=r"deep\.toml.*nested"):
        read_toml(tmp_path / "deep.toml")
