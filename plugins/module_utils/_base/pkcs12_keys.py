# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The keys of a PKCS#12 file by their aliases. The library cryptography gives only the first, without its alias."""

from __future__ import annotations

from typing import Iterator

_DATA = bytes.fromhex("2a864886f70d010701")
_SHROUDED_KEY_BAG = bytes.fromhex("2a864886f70d010c0a0102")
_FRIENDLY_NAME = bytes.fromhex("2a864886f70d010914")
_LONG_FORM = 0x80


def encrypted_keys(store: bytes) -> dict[str, bytes]:
    """Each as PKCS#8 in DER. Raises ValueError for a file that is not in DER, as keytool and openssl write it."""
    _version, outer, *_mac = _members(next(_elements(store)))
    keys: dict[str, bytes] = {}
    for part in _inside(outer):
        for bag_type, value, *attributes in map(_members, _inside(part)):
            if bag_type == _SHROUDED_KEY_BAG:
                named = dict(map(_members, _members(attributes[0]))) if attributes else {}
                alias = next(_elements(named[_FRIENDLY_NAME])).decode("utf-16-be") if _FRIENDLY_NAME in named else ""
                keys[alias or str(len(keys) + 1)] = value
    return keys


def _inside(content_info: bytes) -> list[bytes]:
    """The members of the sequence that it wraps. None where that is encrypted, as certificates are and keys are not."""
    content_type, wrapped = _members(content_info)
    return _members(next(_elements(next(_elements(wrapped))))) if content_type == _DATA else []


def _members(content: bytes) -> list[bytes]:
    return list(_elements(content))


def _elements(data: bytes) -> Iterator[bytes]:
    """The content of each element in a row of them, without its tag and length."""
    position = 0
    while position + 1 < len(data):
        length, position = data[position + 1], position + 2
        if length == _LONG_FORM:
            raise ValueError("an element of indefinite length")
        if length > _LONG_FORM:
            digits = length - _LONG_FORM
            length, position = int.from_bytes(data[position : position + digits], "big"), position + digits
        yield data[position : position + length]
        position += length
