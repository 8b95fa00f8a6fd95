"""The words by which headers and file names are known, from `vocabulary.yaml`."""

import re
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from consultplan.intake.mapping.recipe import fits


def plain(text: str) -> str:
    """Lower-case letters and digits only, without accents."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text[:200].casefold()))


@cache
def _document() -> Any:
    text = (files("consultplan.tools.survey") / "vocabulary.yaml").read_text("utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def _patterns(words: str) -> list[list[str]]:
    return [[plain(part) for part in word.split("*")] for word in words.split(",")]


@cache
def header_meaning(header: str, loosely: bool = False) -> str:
    """What a header says that its column holds, or blank. Words in brackets do not count."""
    key = plain(re.sub(r"(?<=\S)\s*[(\[].*", "", header))
    if not key:
        return "effort" if "%" in header else ""
    for meaning, words in _document()["headers"].items():
        if any(fits(key, parts) for parts in _patterns(words) if loosely == (len(parts) > 1)):
            return str(meaning)
    return ""


def name_hints(name: str) -> set[str]:
    """The kinds of table that a file's or a sheet's name suggests."""
    words = [plain(word) for word in re.findall(r"[^\W\d_]+", name)]
    hints = {
        kind
        for kind, stems in _document()["files"].items()
        if any(stem in "".join(words) for (stem,) in _patterns(stems))
    }
    past = any([word] in _patterns(_document()["files"]["past"]) for word in words)
    return hints - {"past"} | ({"past"} if past else set())


def seniority(grade: str) -> int | None:
    """0 for the most senior of the usual grades; None for a word that is not one."""
    ranks = enumerate(_document()["seniority"])
    return next((n for n, w in ranks if any(fits(plain(grade), p) for p in _patterns(w))), None)


def is_inactive(status: str) -> bool:
    """Whether a status says that somebody has left."""
    return [plain(status)] in _patterns(_document()["inactive"])


def unfilled() -> list[str]:
    """The names of somebody yet to be found, as `where` takes them."""
    return [word.strip() for word in _document()["unfilled"].split(",")]


def is_no_project(name: str) -> bool:
    """Whether a name stands for the bench, the firm's own work or a place of work."""
    return [plain(name)] in _patterns(_document()["no_project"])


def is_time_off(name: str) -> bool:
    """Whether a name stands for leave of some kind."""
    return [plain(name)] in _patterns(_document()["time_off"])
