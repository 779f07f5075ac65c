"""A name in any script is set, or reported."""

from dataclasses import replace

import pytest
from click.testing import CliRunner
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from ruinboard.charts import Axis, Chart, Series
from ruinboard.cli import main
from ruinboard.content.finding import Finding
from ruinboard.report import fonts, pdf
from ruinboard.report.document import Document, Section
from tests.report.reading import SAMPLING, SMALL, calculator, pages


@pytest.fixture
def installed(monkeypatch):
    """The machine's fonts: none, until a test adds one."""
    files = []
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: files)
    return files


def font_with(characters, path):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", *(f"uni{ord(each):04X}" for each in characters)], pen.glyph())
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord(each): f"uni{ord(each):04X}" for each in characters})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(path)
    return str(path)


def pack(title, row):
    ranking = Series("ranking", "", [1], labels=[f"Line {row}"], texts=["1"])
    chart = Chart("Risk", Axis("Share"), Axis("Line"), [ranking], "")
    return pdf.write(Document("Pack", SAMPLING, [], [Section(Finding(charts=[chart]), title=title)]), calculator())


def test_european_scripts_need_no_font_of_the_machines(installed):
    made = pack("Żółć Ασφάλεια Страхование", "Пожар")
    assert not made.warning
    assert all(name in pages(made)[0] for name in ("Żółć Ασφάλεια Страхование", "Пожар"))


def test_our_own_font_has_every_character_that_is_not_looked_up():
    usual = {each for each in map(chr, range(0x3000)) if each.isprintable() and not fonts._MAY_BE_LACKING.match(each)}
    assert len(usual) > 1000
    assert not fonts._lacking(fonts._OWN[0], usual)


def test_an_installed_font_sets_a_name_in_the_text_and_in_a_chart(installed, tmp_path):
    (tmp_path / "broken.ttf").write_bytes(b"no font")
    installed += [str(tmp_path / "broken.ttf"), font_with("保険火災", tmp_path / "triangles.ttf")]
    made = pack("保険", "火災")
    assert not made.warning
    assert all(name in pages(made)[0] for name in ("保険", "火災"))


def test_what_no_font_has_is_reported_even_if_it_is_only_in_a_chart(installed, tmp_path):
    installed.append(font_with("保険", tmp_path / "triangles.ttf"))
    made = pack("保険", "火災")
    assert "(U+706B, U+707D)" in made.warning
    assert all(part in pages(made)[0] for part in ("保険", "Line ??", "no installed font has (U+706B, U+707D)"))


def test_the_command_passes_the_warning_on(installed, tmp_path):
    scenario = replace(SMALL, name="保", model=SMALL.model.with_loading(-0.1))
    (tmp_path / "in.toml").write_text(scenario.to_toml(), encoding="utf-8")
    line = ["report", str(tmp_path / "in.toml"), "--seven-questions", "--paths", "100"]
    result = CliRunner().invoke(main, [*line, "--output", str(tmp_path / "out.pdf")])
    assert result.exit_code == 0
    assert "Warning: The PDF shows “?”" in result.stderr
