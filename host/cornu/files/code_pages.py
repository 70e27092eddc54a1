"""Tell when a name was saved in a code page other than Windows-1252, in which Cornu read it."""

import re
from collections.abc import Iterable

from cornu.files.text import text_decoder, tidy

_CODE_PAGES = {
    "gbk": "GBK",
    "cp932": "Shift JIS",
    "cp949": "EUC-KR",
    "cp950": "Big5",
    "cp1251": "Windows-1251",
    "cp1250": "Windows-1250",
    "cp1253": "Windows-1253",
    "cp1254": "Windows-1254",
    "cp850": "DOS 850",
    "mac_roman": "Mac Roman",
    "utf-8": "UTF-8 that was converted twice",
}
_UPPER_HALF = re.escape(bytes(range(0x80, 0x100)).decode("cp1252", "replace"))
# Western words have no three such characters in a row, and none of these signs beside a letter.
_SIGNS = "\u0192\u201a\u2020\u2021\u02c6\u2039\u203a¡¢£¤¥¦¨¬¯¸¼¾¿"
_GARBLED = re.compile(
    rf"[{_UPPER_HALF}]{{3}}|\ufffd|[{_SIGNS}][^\W\d]|[^\W\d][{_SIGNS}]|[a-z][„”³¹][a-z]|Ã[^\W\x00-\x7f]"
)

REMEDY = "save the file as UTF-8"


def looks_garbled(name: str) -> bool:
    return not name.isascii() and bool(_GARBLED.search(name))


def code_page_hint(name: str, known: Iterable[str]) -> str | None:
    """For a name that was not found: whether it, or the one that was meant, is garbled."""
    foreign = {each for each in known if not each.isascii()}
    for page, title in _CODE_PAGES.items() if foreign and not name.isascii() else ():
        if _misread(name, page) in foreign:
            return f"the file that defines it is probably in the code page {title}; {REMEDY}"
        if any(_misread(each, page) == name for each in foreign):
            return f"this file is probably in the code page {title}; {REMEDY}"
    return f"the name is probably in another code page; {REMEDY}" if looks_garbled(name) else None


def _misread(name: str, page: str) -> str:
    return tidy(text_decoder(b"").decode(name.encode(page, "replace"), final=True))
