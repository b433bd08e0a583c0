"""Plans as pictures, PDFs and drawings."""

import io

import pytest
from PIL import Image

from aislewise.editing.backdrops import MOST_BYTES
from tests.floor.drawings import shop
from tests.workbench.client import files_in


def encoded(image, kind, **options):
    image.save(data := io.BytesIO(), kind, **options)
    return data.getvalue()


def kept(client, answer):
    return Image.open(io.BytesIO(client.send("GET", f"/pictures/{answer['backdrop']['picture']}").body))


def dxf(document):
    document.write(text := io.StringIO())
    return text.getvalue().encode()


def test_a_photo_is_turned_upright_and_a_pdf_gives_the_page_asked_for(client):
    wide, exif = Image.new("RGB", (60, 20), "red"), Image.Exif()
    exif[0x0112] = 6  # taken with the camera on its side
    assert kept(client, client.upload("photo.jpg", encoded(wide, "JPEG", exif=exif))).size == (20, 60)
    pdf = encoded(wide, "PDF", save_all=True, append_images=[Image.new("RGB", (100, 10), "blue")])
    red, _, blue = kept(client, client.upload("plans.pdf", pdf, page=2)).getpixel((100, 100))
    assert blue > 200 > red
    assert "Choose one from 1 to 2" in client.upload("plans.pdf", pdf, 400, page=3)["error"]


def test_a_drawing_gives_its_fixtures_or_else_its_lines_to_trace(client):
    document, space = shop(units=4, metre=1000)
    space.add_text("Caviar", dxfattribs={"layer": "GOODS", "insert": (2200, 5000)})
    made = client.upload("shop.dxf", dxf(document))
    assert [(f["length"], f["depth"], any(f["holds"])) for f in made["sketch"]["fixtures"]] == [(6, 0.5, False)] * 2
    assert "no 'Caviar'" in made["notes"][-1]
    for entity in space:
        entity.dxf.layer = "A-FURN"
    picture = kept(client, client.upload("shop.dxf", dxf(document)))
    assert picture.width / picture.height == pytest.approx(20 / 12, 0.05)
    assert picture.convert("L").getextrema() == (0, 255)


def test_what_cannot_be_used_is_refused_by_name_and_leaves_nothing(client, workspace):
    before, png = files_in(workspace), encoded(Image.effect_noise((99, 99), 50), "PNG")
    for name, data, words in (
        ("cut.png", png[:2000], "not a whole PNG"),
        ("notes.pdf", b"%PDF-1.4 and no more", "cannot be read as a PDF"),
        ("plan.dxf", b"hello", "DXF|no lines"),
        ("plan.dwg", b"AC1032", "Save it as DXF"),
        ("vast.png", encoded(Image.new("1", (8000, 7000)), "PNG"), "50,000,000 pixels"),
    ):
        error = client.upload(name, data, 400)["error"]
        assert error.startswith(name) and any(part in error for part in words.split("|")), error
    assert "25 MB" in client.upload("heavy.png", bytes(MOST_BYTES + 1), 413)["error"]
    assert files_in(workspace) == before
