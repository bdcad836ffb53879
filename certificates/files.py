"""Certificates on disk: one JSON object, compressed if the name ends in `.gz`.

The prover's certificate is saved here, and a user's file is read here before the verifier sees it.
Such a file may come from anyone, so reading it takes bounded memory.
"""

import codecs
import gzip
import itertools
import json
import os
import re
import zlib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from ealb_core.model.errors import InputError, os_cause
from ealb_core.model.limits import MB
from ealb_core.model.numbers import to_json
from instances.files.saving import replacing

MOST_BYTES = 256 * MB  # once unpacked
# Python takes far more memory for these than their text does, so they are counted before parsing.
MOST_VALUES = 20_000_000
_MOST_MARKS = {b",": MOST_VALUES, b":": 10**6, b"[": 10**6, b"{": 10**6, b"\\u": 5 * 10**6}
_MOST_DECIMALS = 100_000
_WIDEST_CHARACTER = 4  # bytes; one such character makes Python hold a whole text that wide

_GZIP = b"\x1f\x8b"
_OPENING = re.compile(rb"\s*\{")
_TOO_MANY = "has too many values, or is nested too deeply, for a certificate"


def write_certificate(certificate: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Save it with one key a line, so that the claim can be read at the top.

    The same certificate gives the same bytes. Raises `InputError` if the file cannot be written.
    """
    lines = (
        # A proof holds only whole numbers, and may hold millions.
        f"{json.dumps(key)}: {json.dumps(value) if key == 'proof' else to_json(value)}"
        for key, value in certificate.items()
    )
    data = ("{" + ",\n".join(lines) + "}\n").encode()
    target = Path(path)
    with replacing(target) as draft:
        packed = target.suffix.lower() == ".gz"
        draft.write_bytes(gzip.compress(data, 6, mtime=0) if packed else data)


def share_of_the_limits(proof: Mapping[str, Any]) -> float:
    """The largest share, from 0 up, that this part of a proof takes of any limit of a file."""
    data = json.dumps(proof).encode()
    marks = (data.count(mark) / most for mark, most in _MOST_MARKS.items())
    return max(len(data) / MOST_BYTES, *marks)


def read_certificate(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The object in the file, whether that is compressed or not. Only `verify` judges it.

    Raises `InputError` if the file is unreadable, is not one JSON object, or is past a limit.
    """
    try:
        return _parse(_text(Path(path)))
    except OSError as error:
        cause = f"cannot be read: {os_cause(error)}"
    except (EOFError, zlib.error) as error:
        cause = f"is damaged, and cannot be unpacked: {error}"
    except RecursionError:
        cause = "is nested far too deeply for a certificate"
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: is damaged, or not JSON: {error.msg}"
    except InputError as error:
        cause = error.cause
    except (ValueError, ArithmeticError):
        cause = "is not UTF-8 text, or has a number with too many digits"
    raise InputError(cause, file=str(path))


def _text(path: Path) -> str:
    with path.open("rb") as file:
        packed = file.peek(2)[:2] == _GZIP
        data = (gzip.GzipFile(fileobj=file) if packed else file).read(MOST_BYTES + 1)
    size, data = len(data), data.removeprefix(codecs.BOM_UTF8)
    if not _OPENING.match(data):
        raise InputError("is not a certificate, which is one JSON object")
    most, kind = MOST_BYTES, "a certificate"
    if not data.isascii():
        most, kind = most // _WIDEST_CHARACTER, f"{kind} that is not ASCII"
    if size > most:
        raise InputError(f"is over the limit of {most // MB} MB for {kind}, unpacked")
    if any(data.count(mark) > most for mark, most in _MOST_MARKS.items()):
        raise InputError(_TOO_MANY)
    return data.decode()


def _parse(text: str) -> dict[str, Any]:
    decimals = itertools.count(1)

    def decimal(digits: str) -> Decimal:
        if next(decimals) > _MOST_DECIMALS:
            raise InputError(_TOO_MANY)
        return Decimal(digits)

    parsed: dict[str, Any] = json.loads(text, parse_float=decimal, object_pairs_hook=_object)
    return parsed


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """With a key twice, a reader of the file could see one claim and the verifier another."""
    if len(found := dict(pairs)) < len(pairs):
        raise InputError("has an object in which a key is repeated")
    return found
