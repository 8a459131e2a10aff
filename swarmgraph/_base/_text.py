"""Decoding users' text files, however they were saved, and keeping text as text in CSV."""

import codecs
import locale
import os
import re
from io import BufferedReader
from pathlib import Path

from swarmgraph._base._errors import InputError, notice
from swarmgraph._base._files import PathLike

MAX_TEXT_BYTES = 200_000_000
_Bytes = bytes | bytearray

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTAINERS = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save the sheet as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF document, not a text file",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)["']""")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_SAMPLE_BYTES = 65_536
# What a spreadsheet would run as a formula, after any apostrophes; a plain number is not one.
_FORMULA = re.compile(r"'*(?![-+][0-9.]+(?:[eE][-+]?[0-9]+)?\Z)[-=+@\t\r]")


def read_text(path: PathLike, *, encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with every line end as ``"\\n"``.

    A byte-order mark decides the encoding; then `encoding`; then UTF-16 or UTF-8 if the bytes
    are that; then an XML declaration. Anything else is in a code page that the file does not
    name: the likeliest is taken, with a notice.

    Raises
    ------
    InputError
        If the file is missing, empty, binary, over `MAX_TEXT_BYTES` or not in `encoding`.
    """
    with open_bytes(path) as stream:
        # A pipe has no size, so the read is capped as well.
        fits = os.fstat(stream.fileno()).st_size <= MAX_TEXT_BYTES
        data = stream.read(MAX_TEXT_BYTES + 1) if fits else b""
    if not fits or len(data) > MAX_TEXT_BYTES:
        raise InputError(
            f"{path} is larger than {MAX_TEXT_BYTES // 10**6:,} MB, the limit for an input file"
        )
    return decode_text(data, path, encoding)


def open_bytes(path: PathLike) -> BufferedReader:
    """Open a user's file, or say why it cannot be opened."""
    file = Path(path).expanduser()
    if file.is_dir():
        raise InputError(f"{path} is a folder, not a file")
    try:
        return file.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def decode_text(data: _Bytes, path: PathLike, encoding: str | None = None) -> str:
    """What `read_text` makes of `data`, the content of `path`."""
    for start, what in _CONTAINERS.items():
        if data.startswith(start):
            raise InputError(f"{path} is {what}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    text = _decode(path, data, known) if known else _decode_unnamed(path, data)
    _refuse_binary(path, text)
    # Files joined with `cat` or `copy` carry marks in the middle, and DOS ends one with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if not text.strip():
        raise InputError(f"{path} is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def as_cell(text: str) -> str:
    """Text for a CSV cell: an apostrophe goes before what a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    """The inverse of `as_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def _unmarked_utf16(data: _Bytes) -> str | None:
    """Digits, separators and line ends put their zero byte on the same side of each pair."""
    head = data[:_SAMPLE_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(data) % 2 or max(even, odd) <= max(len(head) // 20, 3 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode(path: PathLike, data: _Bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"unknown encoding {encoding!r}; examples are utf-8, cp1252, cp1251 and gbk"
        ) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"{path}, line {line}: the text is not valid {encoding}") from None


def _decode_unnamed(path: PathLike, data: _Bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        _refuse_binary(path, data[:_SAMPLE_BYTES].decode("latin-1"))
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode(path, data, declared[1].decode("ascii"))
    _refuse_mixture(path, data)
    for page in _code_pages(data):
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        break
    word = next(
        word for word in re.finditer(r"""[^ \t\r\n,;"<>]+""", text) if not word[0].isascii()
    )
    notice(
        f"{path} is not UTF-8; it was read as {page}, which gives {word[0][:30]!r}. "
        "If that is wrong, save the file as UTF-8 or name its encoding"
    )
    return text


def _refuse_mixture(path: PathLike, data: _Bytes) -> None:
    """Read in a code page, a UTF-8 file with a stray byte would spell one name in two ways."""
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 2 * strays:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{path}, line {line}: this line is not UTF-8, though others are; "
            "type its letters again, or name the file's encoding"
        )


def _code_pages(data: _Bytes) -> list[str]:
    """Code pages to try, likeliest first. The last one accepts any bytes."""
    runs = re.findall(rb"[\x80-\xff]+", data[:_SAMPLE_BYTES])
    pages = []
    # Western accents stand alone among ASCII letters; other scripts fill whole words.
    if runs and sum(map(len, runs)) >= 3 * len(runs):
        if all(len(run) % 2 == 0 for run in runs):
            pages.append("gbk")
        if all(byte >= 0xC0 or byte in b"\xa8\xb8" for run in runs for byte in run):
            pages.append("cp1251")
    local = codecs.lookup(locale.getencoding()).name
    own = [] if local in ("utf-8", "ascii") else [local]
    return [*pages, *own, "cp1252", "gbk", "latin-1"]


def _refuse_binary(path: PathLike, text: str) -> None:
    if "\x00" in text or len(_CONTROL.findall(text[:_SAMPLE_BYTES])) > 8:
        raise InputError(f"{path} is not a text file")
