"""From the user's name for a language to the engine's model for it."""

import importlib.util
import os
import re
import site
import sys
from pathlib import Path

from fixedpage.errors import UsageError

_TABLE = """
af afr  am amh  ar ara  as asm  az aze  az-cyrl aze_cyrl  be bel  bg bul  bn ben  bo bod  br bre  bs bos
ca cat  co cos  cs ces  cy cym  da dan  de deu  dv div  dz dzo  el ell  en eng  eo epo  es spa  et est
eu eus  fa fas  fi fin  fo fao  fr fra  fy fry  ga gle  gd gla  gl glg  gu guj  he heb  hi hin  hr hrv
ht hat  hu hun  hy hye  id ind  is isl  it ita  iu iku  ja jpn  jv jav  ka kat  kk kaz  km khm  kn kan
ko kor  ku kmr  ky kir  la lat  lb ltz  lo lao  lt lit  lv lav  mi mri  mk mkd  ml mal  mn mon  mr mar
ms msa  mt mlt  my mya  ne nep  nl nld  no nor  nb nor  nn nor  oc oci  or ori  pa pan  pl pol  ps pus
pt por  qu que  ro ron  ru rus  sa san  sd snd  si sin  sk slk  sl slv  sq sqi  sr srp  sr-latn srp_latn
su sun  sv swe  sw swa  ta tam  te tel  tg tgk  th tha  ti tir  tl fil  to ton  tr tur  tt tat  ug uig
uk ukr  ur urd  uz uzb  uz-cyrl uzb_cyrl  vi vie  yi yid  yo yor
zh chi_sim  zh-hans chi_sim  zh-hant chi_tra  zh-tw chi_tra  zh-hk chi_tra  zh-mo chi_tra
"""
_MODELS: dict[str, str] = dict(re.findall(r"(\S+) (\S+)", _TABLE))
"""From BCP 47 tags in lower case to Tesseract's names."""

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")
_ENDING = ".traineddata"
_ON_PYPI = ("deu", "eng", "jpn")
_SYSTEM_FOLDERS = (
    "/usr/share/tesseract-ocr/5/tessdata",
    "/usr/share/tesseract-ocr/4.00/tessdata",
    "/usr/share/tesseract/tessdata",
    "/usr/share/tessdata",
    "/usr/local/share/tessdata",
    "/opt/homebrew/share/tessdata",
)


def language_names(language: str) -> list[str]:
    """Each language of a list such as "de-CH+en"."""
    names = [name.strip() for name in language.split("+")]
    if not all(map(_NAME.fullmatch, names)):
        raise UsageError(f'{language!r} is not a language such as "en" or "de-CH", or several joined by "+".')
    return names


def language_tag(language: str | None) -> str | None:
    """The BCP 47 tag of the first of these languages: "deu+eng" gives "de", and "de-CH" stays."""
    if language is None:
        return None
    first = language_names(language)[0]
    for tag, model in _MODELS.items():
        if model == first:
            return tag
    return first.replace("_", "-")


def find_models(language: str | None) -> list[Path]:
    """The model of each language in a list such as "de-CH+en". Without one it is English."""
    if importlib.util.find_spec("tesserocr") is None:
        raise UsageError(
            'Recognising text needs the extra "ocr". Install it with: pip install "fixedpage[ocr]"'
        )
    installed = _installed()
    models = []
    for name in language_names(language or "en"):
        model = name if name in installed else _model_name(name)
        if model not in installed:
            raise UsageError(_missing(name, model, sorted(installed)))
        models.append(installed[model])
    return list(dict.fromkeys(models))


def _model_name(name: str) -> str:
    if name in _MODELS.values():
        return name
    subtags = re.split("[-_]", name.lower())
    return _MODELS.get("-".join(subtags[:2])) or _MODELS.get(subtags[0], subtags[0])


def _installed() -> dict[str, Path]:
    """Each model by its name, from the first folder that has it."""
    # pip puts the models under its prefix, which `--user` and `--target` move.
    prefixes = [sys.prefix, site.getuserbase(), str(Path(__file__).parents[2])]
    folders = [Path(prefix, "share", "tessdata") for prefix in prefixes] + list(map(Path, _SYSTEM_FOLDERS))
    if chosen := os.environ.get("TESSDATA_PREFIX"):
        folders.insert(0, Path(chosen).absolute())
    found: dict[str, Path] = {}
    for folder in folders:
        for file in folder.glob("*" + _ENDING):
            found.setdefault(file.stem, file)
    found.pop("osd", None)  # it tells scripts apart, and reads none
    return found


def _missing(name: str, model: str, installed: list[str]) -> str:
    advice = f"Put Tesseract's {model}{_ENDING} in a folder, and name that in TESSDATA_PREFIX."
    if model in _ON_PYPI:
        advice = f"Install it with: pip install tessdata.fast-{model}"
    elif model in _MODELS.values():
        advice += f" On Debian and Ubuntu it is enough to install tesseract-ocr-{model.replace('_', '-')}."
    present = ", ".join(installed) or "none"
    return f"No model for recognising the language {name!r} is installed (there are: {present}). {advice}"
