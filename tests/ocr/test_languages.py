import io
import shutil
import sys

import pytest

import fixedpage
from fixedpage.ocr import languages
from fixedpage.ocr.languages import find_models, language_tag
from tests.support import outside
from tests.support.ocr import converted, letters, xps


@pytest.fixture
def models(tmp_path, monkeypatch):
    """An empty folder for models besides the English one."""
    outside.module("tesserocr")
    monkeypatch.setattr(languages, "_SYSTEM_FOLDERS", ())
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("language", "names", "tag"),
    [
        (None, ["eng"], None),
        ("de-CH", ["deu"], "de-CH"),
        ("EN_us", ["eng"], "EN-us"),
        ("deu+en+de", ["deu", "eng"], "de"),
        ("zh-Hant-TW", ["chi_tra"], "zh-Hant-TW"),
        ("chi_sim", ["chi_sim"], "zh"),
    ],
)
def test_names_of_languages(models, language, names, tag):
    for name in ("deu", "chi_tra", "chi_sim"):
        (models / f"{name}.traineddata").touch()
    assert [model.stem for model in find_models(language)] == names
    assert language_tag(language) == tag


def test_models_from_two_folders(models):
    shutil.copy(find_models("en")[0], models / "deu.traineddata")
    assert converted(xps(letters("Guten Morgen")), "txt", language="de+en").strip() == b"Guten Morgen"


@pytest.mark.parametrize(
    ("language", "message"),
    [
        ("en+ja", r"'ja' is installed .*pip install tessdata\.fast-jpn"),
        ("fr-CA", r"fra\.traineddata.*tesseract-ocr-fra"),
        ("../eng", "is not a language"),
        ("la", r"lat\.traineddata is not a model"),
    ],
)
def test_a_language_that_cannot_be_read(models, language, message):
    (models / "lat.traineddata").write_bytes(b"nonsense")
    with pytest.raises(fixedpage.UsageError, match=message):
        converted(xps(letters("Some words")), "pdf", language=language)


def test_without_the_extra_the_message_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "tesserocr", None)
    with pytest.raises(fixedpage.UsageError, match=r'pip install "fixedpage\[ocr\]"'):
        fixedpage.convert(b"", io.BytesIO(), to="pdf", ocr=True)


@pytest.mark.parametrize(
    ("seen", "read"), [("\u05dd\u05d5\u05dc\u05e9", "שלום"), (".25-\u05d1", "ב-25."), ("plain.", "plain.")]
)
def test_words_that_the_engine_spells_from_the_left(seen, read):
    assert outside.module("fixedpage.ocr.engine").logical(seen) == read
