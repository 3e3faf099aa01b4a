"""Finds fonts for the letters that Matplotlib's own font lacks, such as Chinese ones."""

import unicodedata
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from wfsim.reports.text import listed
from wfsim.support.errors import log


def add_fallback_fonts(figure: Figure) -> None:
    """Says so where no installed font has a letter."""
    missing: set[str] = set()
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        own = _letters_of(str(font_manager.findfont(text.get_fontproperties())))
        lacking = {c for c in text.get_text() if c.isprintable() and ord(c) not in own}
        fonts = {letter: _font_with(letter) for letter in sorted(lacking)}
        families = dict.fromkeys(font.name for font in fonts.values() if font)
        text.set_fontfamily([*text.get_fontfamily(), *families])
        missing |= {letter for letter, font in fonts.items() if not font}
    if missing:
        scripts = sorted({unicodedata.name(letter, "unnamed").split()[0] for letter in missing})
        log.warning(
            f"no installed font has the {listed(scripts)} letters of some names, so PNG and PDF "
            "figures show boxes for them; install a font that does, such as one of Noto's"
        )


@cache
def _font_with(letter: str) -> font_manager.FontEntry | None:
    return next((font for font in _fonts() if ord(letter) in _letters_of(font.fname)), None)


@cache
def _fonts() -> list[font_manager.FontEntry]:
    """Plain sans-serif ones first. Matplotlib's list is as old as its first run, so look again."""
    manager = font_manager.fontManager
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            manager.addfont(path)
    # "Last Resort" has every letter, each as a box.
    usable = [f for f in manager.ttflist if "lastresort" not in f.name.lower().replace(" ", "")]
    return sorted(
        (font for font in usable if font.style == "normal"),
        key=lambda font: (font.weight not in (400, "normal"), "Sans" not in font.name, font.name),
    )


@cache
def _letters_of(path: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):
        return frozenset(FT2Font(path).get_charmap())
    return frozenset()
