"""Compressed files. Each stream must be whole, and unpacking stops at the size limit."""

import re
from typing import Any

_SIGNATURES = {"gzip": rb"\x1f\x8b", "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", "xz": rb"\xfd7zXZ\x00"}
SUFFIXES = (".gz", ".bz2", ".xz")
_BLOCK = 2**16


class CannotUnpack(Exception):
    """The message gives the cause."""


def packing_of(data: bytes) -> str | None:
    return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, data)), None)


def unpacked(data: bytes, limit: int) -> bytes:
    """`bz2.open` and `lzma.open` would drop a damaged later stream without a word, so the streams are read here."""
    if (kind := packing_of(data)) is None:
        return data
    stream, damage = _new_stream(kind)
    content = bytearray()
    for start in range(0, len(data), _BLOCK):
        block = data[start : start + _BLOCK]
        while block := block.lstrip(b"\0") if stream.eof else block:  # zeros may pad a stream
            stream = _new_stream(kind)[0] if stream.eof else stream
            try:
                content += stream.decompress(block, limit + 1 - len(content))
            except damage as error:
                raise CannotUnpack(f"this {kind} file is damaged: {error}") from None
            if len(content) > limit:
                raise CannotUnpack(f"this {kind} file unpacks to more than the limit of {limit // 2**20} MiB")
            block = stream.unused_data if stream.eof else b""
    if not stream.eof:
        raise CannotUnpack(f"this {kind} file stops short")
    if inner := packing_of(bytes(content[:10])):
        raise CannotUnpack(f"this is a {inner} file inside a {kind} file; unpack it once")
    return bytes(content)


def _new_stream(kind: str) -> tuple[Any, type[Exception]]:
    """A decompressor, and what it raises on bad data."""
    try:
        if kind == "gzip":
            import zlib

            return zlib.decompressobj(wbits=zlib.MAX_WBITS | 16), zlib.error
        if kind == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        import lzma

        return lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError
    except ImportError:
        raise CannotUnpack(f"this Python was built without {kind}; unpack the file first") from None
