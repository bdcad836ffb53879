"""An XLSX file's zip archive, made ready for openpyxl and for `workbook.py`.

openpyxl knows only the transitional dialect of OOXML, and takes a strict workbook for an empty one.
It also visits every cell that has a style, and a formatted form may have millions with no value.
"""

import io
import re
import zipfile

from ealb_core.model import limits
from ealb_core.model.errors import InputError

_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_EMPTY_CELLS = re.compile(rb"(?:<(?:\w+:)?c [^<>]*(?:/>|></(?:\w+:)?c>))+")
_EMPTY_ROWS = re.compile(rb"<(?:\w+:)?row [^<>]*(?:/>|></(?:\w+:)?row>)")
_WITHOUT_PLACE = re.compile(rb"<(?:\w+:)?(?:c|row)(?=[ />])(?![^<>]* r=)")


def prepared(data: bytes) -> zipfile.ZipFile:
    """A copy of the archive in the transitional dialect, without its empty cells and pictures.

    Raises `InputError` if it unpacks to more than the limit, and what `zipfile` does if damaged.
    """
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [m for m in archive.infolist() if m.filename.lower().endswith((".xml", ".rels"))]
    if sum(member.file_size for member in members) > limits.WORKBOOK_BYTES:
        raise InputError(f"unpacks to over the limit of {limits.WORKBOOK_BYTES // limits.MB} MB")
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for member in members:
            xml = archive.read(member)
            if _STRICT in xml:
                for strict, transitional in _NAMESPACES.items():
                    xml = xml.replace(_STRICT + strict, _TRANSITIONAL + transitional)
            # A cell or a row that does not state its place counts on from the one before.
            if b"sheetData" in xml and not _WITHOUT_PLACE.search(xml):
                xml = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", xml))
            copy.writestr(member.filename, xml)
    return zipfile.ZipFile(file)
