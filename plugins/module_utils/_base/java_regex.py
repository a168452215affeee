# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whether Java can compile a regular expression. Python's syntax differs in both directions, so `re` cannot tell.

It errs on the safe side: what it lets pass, Java compiles. It objects to a few rare forms that Java may take.
"""

from __future__ import annotations

import re

_DEEPEST_NESTING = 100
_QUOTED = re.compile(r"\\Q(.*?)(?:\\E|\Z)|\\.", re.DOTALL)
_QUANTIFIER = re.compile(r"(?:[*+?]|\{([0-9]{1,9})(,([0-9]{1,9})?)?\})[?+]?")
_FLAGS = r"\?[idmsuU]*(?:-[idmsuU]*)?"
_SWITCH = re.compile(rf"\({_FLAGS}\)")
_GROUP = re.compile(rf"\((?:{_FLAGS}:|\?[=!>]|(?P<behind>\?<[=!])|\?<(?P<name>[A-Za-z][A-Za-z0-9]*)>|(?!\?))")
_NAMED_REFERENCE = re.compile(r"k<([A-Za-z][A-Za-z0-9]*)>")
_CODE = re.compile(r"x([0-9a-fA-F]{2})|x\{([0-9a-fA-F]{1,5})\}|u([0-9a-fA-F]{4})|0([0-3][0-7]{2}|[0-7]{1,2})")
_CONTROLS = {"t": "\t", "n": "\n", "r": "\r", "f": "\f", "a": "\a", "e": "\x1b"}
_CLASSES = "dDhHsSvVwW"
_BOUNDARIES = "AbBGzZ"
_PROPERTY = re.compile(r"[pP](?:([CLMNPSZ])|\{(\w*)\})")
_CATEGORIES = "L[ultmoCD]?|M[nec]?|N[dlo]?|Z[slp]?|C[cfosn]?|P[dsecoif]?|S[mcko]?"
_SCRIPTS = "Arabic|Armenian|Cyrillic|Devanagari|Georgian|Greek|Hebrew|Hiragana|Katakana|Thai"
_KNOWN_PROPERTY = re.compile(
    rf"(Is)?({_CATEGORIES})|ASCII|Alnum|Alpha|Blank|Cntrl|Digit|Graph|Lower|Print|Punct|Space|Upper|XDigit"
    rf"|java(LowerCase|UpperCase|Digit|Letter|LetterOrDigit|Whitespace|Alphabetic)|I[sn]({_SCRIPTS})"
    r"|Is(Latin|Han|Hangul|Common|Alphabetic|Letter|Lowercase|Uppercase|Digit|Punctuation|White_Space)|InBasicLatin"
)


class _Fault(Exception):
    """Its text says what is wrong."""


def java_regex_fault(expression: str) -> str | None:
    """The first fault, in a few words."""
    try:
        _Reader(_QUOTED.sub(_unquoted, expression)).read_all()
    except _Fault as fault:
        return str(fault)
    return None


def _unquoted(found: re.Match[str]) -> str:
    """As Java does before it parses, turn what stands between \\Q and \\E into escapes."""
    if found[1] is None:
        return found[0]
    return "".join(f"\\x{ord(char):02x}" if char.isascii() and not char.isalpha() else char for char in found[1])


class _Reader:
    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        self._names: set[str] = set()
        self._depth = 0
        self._looks_behind = False

    def read_all(self) -> None:
        self._branches()
        if self._peek():
            raise _Fault("a ')' closes nothing")

    def _branches(self) -> None:
        while self._peek() not in ("", ")"):
            if not (self._take("|") or self._match(_SWITCH)):
                is_group = self._peek() == "("
                self._atom()
                self._quantifier(is_group)

    def _atom(self) -> None:
        char = self._peek()
        if char == "(":
            self._group()
            return
        self._position += 1
        if char in "*+?":
            raise _Fault(f"a '{char}' has nothing to repeat")
        if char == "{":
            raise _Fault("a '{' repeats nothing, and needs a backslash")
        if char == "[":
            self._class()
        elif char == "\\" and not self._escape_outside_a_class():
            self._escape()

    def _quantifier(self, of_group: bool) -> None:
        found = self._match(_QUANTIFIER)
        if not found:
            return
        least, comma, most = found.groups()
        if most and int(most) < int(least):
            raise _Fault(f"the bounds in {found[0]} are the wrong way round")
        is_open = found[0][0] in "*+" or (comma and not most)
        if self._looks_behind and (is_open or of_group or len(most or least or "") > 3):
            raise _Fault("a look-behind has no plain limit to its length")

    def _group(self) -> None:
        found = self._match(_GROUP)
        if not found:
            raise _Fault("a group starts in a way that Java is not known to take")
        if found["name"] in self._names:
            raise _Fault(f"two groups have the name {found['name']}")
        self._names.update(filter(None, [found["name"]]))
        outer, self._looks_behind = self._looks_behind, self._looks_behind or bool(found["behind"])
        self._enter()
        self._branches()
        self._leave("(", ")")
        self._looks_behind = outer

    def _class(self) -> None:
        self._enter()
        self._take("^")
        is_first = True
        while self._peek() and (is_first or self._peek() != "]"):
            if self._take("&&"):
                if is_first or self._peek() != "[":
                    raise _Fault("'&&' does not stand between two classes")
            elif self._take("["):
                self._class()
            else:
                self._range()
            is_first = False
        self._leave("[", "]")

    def _range(self) -> None:
        low = self._class_member()
        if low is None or self._peek() != "-" or self._peek(1) in ("[", "]", ""):
            return
        self._position += 1
        high = self._class_member()
        if high is None or high < low:
            raise _Fault("a range of characters runs backwards, or ends in a class")

    def _class_member(self) -> str | None:
        char = self._peek()
        self._position += 1
        return self._escape() if char == "\\" else char

    def _escape_outside_a_class(self) -> bool:
        """Reads a boundary or a reference to a group, if one follows."""
        char = self._peek()
        if char and char in _BOUNDARIES:
            self._position += 1
            return True
        named = self._match(_NAMED_REFERENCE)
        if not (named or re.fullmatch("[1-9RX]", char)):
            return False
        if self._looks_behind:
            raise _Fault("a look-behind has no plain limit to its length")
        if named and named[1] not in self._names:
            raise _Fault(f"no group before it has the name {named[1]}")
        self._position += 0 if named else 1
        return True

    def _escape(self) -> str | None:
        """The character that the escape stands for, or None for a class of them."""
        code = self._match(_CODE)
        if code:
            return chr(int(code[4], 8) if code[4] else int(code[1] or code[2] or code[3], 16))
        named = self._match(_PROPERTY)
        if named:
            if not _KNOWN_PROPERTY.fullmatch(named[1] or named[2]):
                raise _Fault(f"Java is not known to have the property \\{named[0]}")
            return None
        char = self._peek()
        self._position += 1
        if not char:
            raise _Fault("it ends in a backslash")
        if char in _CLASSES:
            return None
        if char.isascii() and char.isalnum() and char not in _CONTROLS:
            raise _Fault(f"Java is not known to take \\{char} there")
        return _CONTROLS.get(char, char)

    def _enter(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST_NESTING:
            raise _Fault("it nests too deeply")

    def _leave(self, opening: str, closing: str) -> None:
        if not self._take(closing):
            raise _Fault(f"a '{opening}' is never closed")
        self._depth -= 1

    def _peek(self, ahead: int = 0) -> str:
        return self._text[self._position + ahead : self._position + ahead + 1]

    def _take(self, text: str) -> bool:
        is_there = self._text.startswith(text, self._position)
        self._position += len(text) if is_there else 0
        return is_there

    def _match(self, form: re.Pattern[str]) -> re.Match[str] | None:
        found = form.match(self._text, self._position)
        if found:
            self._position = found.end()
        return found
