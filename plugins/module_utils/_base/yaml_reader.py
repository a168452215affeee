# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reads YAML or JSON as it was typed: text stays text, and every key knows its line."""

from __future__ import annotations

import codecs
import json
import re
from typing import Any, Dict, Iterator, NamedTuple

from .errors import SearchGuardError
from .libraries import require
from .secrets import VAULT_HEADER
from .truth import TRUTH_WORDS
from .yaml_loader import loader_class

MAX_BYTES = 64 * 1024 * 1024
MAX_ALIASED_VALUES = 2_000_000
MAX_ALIASED_BYTES = MAX_BYTES
MAX_DEPTH = 100

_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_TRUTH = {spelling: meaning for word, meaning in TRUTH_WORDS.items() for spelling in (word, word.title(), word.upper())}
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,30})(\.\d+)?", re.ASCII)
_MAYBE_TYPED = frozenset("-0123456789tTyYoOfFnN")
_TEXT_TAGS = frozenset({"!", "!unsafe", "tag:yaml.org,2002:str"})
_PLAIN_TAGS = frozenset(f"tag:yaml.org,2002:{name}" for name in ("map", "seq", "int", "float", "bool", "null"))
_SURROGATE_PAIR = re.compile(r"\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)
# Without libyaml, an error names the character or the word that it found.
_QUOTATION = re.compile(r""",? but (found|got) .*|(?<=character) ['"].*['"]|(?<=handle) .*|'utf-8' codec.*""")
_MISPLACED_NO_BREAK_SPACE = re.compile(r"""[ -]*(?:(?:"[^"]*"|'[^']*'|[^\s:#"']+):)?\xa0""")
_UNQUOTED_VARIABLE = re.compile(r"^ *(?:(?:- +)?[\w.-]+:|-) +#\{(?:var|env|file|json_file):", re.MULTILINE)
_UNREADABLE = "\ufffd"
_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Typed(str):
    """Unquoted text that YAML would take for a number or a truth value."""


class Lined(Dict[str, Any]):
    __slots__ = ("lines",)
    lines: dict[str, int]


def plain(value: Any, words: bool = False) -> Any:
    """Free-form data as JSON. A value gets a type only where its spelling survives; `words` adds yes and no."""
    if isinstance(value, dict):
        return {str(key): plain(member, words) for key, member in value.items()}
    if isinstance(value, list):
        return [plain(member, words) for member in value]
    if not isinstance(value, Typed):
        return value
    if value in _TRUTH:
        return _TRUTH[value] if words or value.lower() in ("true", "false") else str(value)
    number = json.loads(value)
    return number if json.dumps(number) == value else str(value)


def refuse_oversize(path: str, size: int) -> None:
    if size > MAX_BYTES:
        raise SearchGuardError(f"{path}: the file is larger than {MAX_BYTES >> 20} MiB, which is the limit.")


class YamlFile(NamedTuple):
    text: str
    # The file's one document.
    content: Any
    # Faults after which the rest can still be read, such as a repeated key.
    problems: list[str]
    warnings: list[str]


def read_yaml(path: str, content: bytes) -> YamlFile:
    """Raises what stops the reading."""
    refuse_oversize(path, len(content))
    encoding = _encoding_of(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        return _with_unreadable_bytes(path, content.decode(encoding, "replace"))
    if text.startswith(VAULT_HEADER):
        raise SearchGuardError(f"{path}: the file is vault-encrypted. Keep it on the controller, without remote_src.")
    problems = list(_unquoted_variables(path, text))
    return YamlFile(text, _parse(path, text, problems), problems, [])


def _unquoted_variables(path: str, text: str) -> Iterator[str]:
    for found in _UNQUOTED_VARIABLE.finditer(text) if "#{" in text else ():
        line = text.count("\n", 0, found.start()) + 1
        yield f"{path}, line {line}: YAML takes this #{{…}} for a comment, and the value for blank. Put it in quotes."


def _encoding_of(content: bytes) -> str:
    marked = next((name for mark, name in _ENCODINGS if content.startswith(mark)), None)
    if not marked and content[:2].count(0) == 1:
        return "utf-16-le" if content[0] else "utf-16-be"
    return marked or "utf-8-sig"


def _with_unreadable_bytes(path: str, text: str) -> YamlFile:
    """An umlaut that an old Windows editor has put into a comment changes nothing. Anywhere else it would."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if _UNREADABLE in line]
    number = next((number for number, line in lines if _UNREADABLE in line.partition("#")[0]), lines[0][0])
    message = f"{path}, line {number}: the file is not UTF-8 or UTF-16. Save it as UTF-8."
    problems: list[str] = []
    try:
        content = _parse(path, text, problems)
    except SearchGuardError:
        raise SearchGuardError(message) from None
    if _UNREADABLE in str(content):
        raise SearchGuardError(message)
    return YamlFile(text, content, problems, [f"{message} It is read all the same, since only comments are affected."])


def _parse(path: str, text: str, problems: list[str]) -> Any:
    yaml = require("yaml", "to read configuration files")
    if text.lstrip().startswith("{"):
        # JSON may spell one character as two escapes, which YAML does not allow.
        text = _SURROGATE_PAIR.sub(lambda pair: pair[0] if len(pair[0]) == 2 else json.loads(f'"{pair[0]}"'), text)
    try:
        loader = loader_class(yaml)(text)
        documents = [
            document for document in _Builder(path, yaml, loader, problems).documents() if document is not None
        ]
    except yaml.YAMLError as error:
        # The error's own text quotes the line, which may hold a secret.
        mark = getattr(error, "problem_mark", None)
        line, hint = _cause(text, mark.line + 1 if mark else _line_of_control_character(text))
        reason = _QUOTATION.sub("", getattr(error, "problem", None) or "it has a control character")
        raise SearchGuardError(f"{path}, line {line}: this is not valid YAML ({reason}).{hint}") from None
    if len(documents) > 1:
        raise SearchGuardError(f"{path}: the file has several YAML documents. Remove the '---' between them.")
    return documents[0] if documents else None


def _cause(text: str, line: int) -> tuple[int, str]:
    """The line that is really at fault, and what an editor does not show there."""
    lines = text.split("\n")[:line]
    for number, content in enumerate(lines, 1):
        if content.startswith(("```", "~~~")):
            return number, " This is the fence of a Markdown code block: remove it, and the closing one."
        # YAML takes it for a part of the text, and may stumble only some lines later.
        if _MISPLACED_NO_BREAK_SPACE.match(content):
            return number, " There is a no-break space here: type a plain one."
    nearby = "\n".join(lines[-2:])
    if re.search(r"^ *\t", nearby, re.MULTILINE):
        return line, " Indent with spaces, not tabs."
    return line, " There is a no-break space here or on the line before: type a plain one." if "\xa0" in nearby else ""


def _line_of_control_character(text: str) -> int:
    found = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f]", text)
    return text.count("\n", 0, found.start() if found else 0) + 1


class _Builder:
    """Builds values from the parser's events, which is several times faster than PyYAML's constructor."""

    def __init__(self, path: str, yaml: Any, loader: Any, problems: list[str]) -> None:
        self._path = path
        self._yaml = yaml
        self._next = loader.get_event
        self._problems = problems
        self._anchors: dict[str, Any] = {}
        # By id. Each entry holds on to its value, so that the id is not used again.
        self._weights: dict[int, tuple[Any, tuple[int, int, int]]] = {}
        self._aliased_values = self._aliased_bytes = 0

    def documents(self) -> Iterator[Any]:
        self._next()
        while isinstance(self._next(), self._yaml.DocumentStartEvent):
            yield self._value(self._next(), 0)
            self._next()

    def _value(self, event: Any, depth: int, in_list: bool = False) -> Any:
        yaml, kind = self._yaml, type(event)
        if kind is yaml.AliasEvent:
            return self._alias(event, depth)
        if event.tag and event.tag not in _TEXT_TAGS and event.tag not in _PLAIN_TAGS:
            raise self._error(
                event, "tags such as !vault are not read here. Encrypt the whole file, or quote the value"
            )
        if kind is yaml.ScalarEvent:
            value = event.value
            if not event.style and event.tag not in _TEXT_TAGS:
                if value in _NULLS and not (in_list and value):
                    value = None
                elif value[0] in _MAYBE_TYPED and (value in _TRUTH or _NUMBER.fullmatch(value)):
                    value = Typed(value)
        elif depth >= MAX_DEPTH:
            raise self._error(event, f"values nest deeper than {MAX_DEPTH} levels, which is the limit")
        elif kind is yaml.MappingStartEvent:
            value = self._mapping(depth + 1)
        else:
            value = []
            while not isinstance(member := self._next(), yaml.SequenceEndEvent):
                value.append(self._value(member, depth + 1, True))
        if event.anchor:
            self._anchors[event.anchor] = value
        return value

    def _mapping(self, depth: int) -> Lined:
        mapping = Lined()
        lines = mapping.lines = {}
        merged = []
        while not isinstance(event := self._next(), self._yaml.MappingEndEvent):
            is_simple = isinstance(event, self._yaml.ScalarEvent) and not event.anchor
            key = event.value if is_simple else self._key(event, depth)
            value = self._value(self._next(), depth)
            if key == "<<" and not getattr(event, "style", None):
                merged += [(event, source) for source in (value if isinstance(value, list) else [value])]
            elif key in lines:
                repeat = f"the key '{key}' stands twice, first on line {lines[key]}. Merge the two or remove one"
                self._problems.append(str(self._error(event, repeat)))
            else:
                mapping[key] = value
                lines[key] = event.start_mark.line + 1
        for event, source in merged:
            if not isinstance(source, Lined):
                raise self._error(event, "'<<' must be given a mapping or a list of mappings")
            for key in source:
                if key not in lines:
                    mapping[key], lines[key] = source[key], source.lines[key]
        return mapping

    def _key(self, event: Any, depth: int) -> str:
        key = self._value(event, depth, True)
        if not isinstance(key, str):
            raise self._error(event, "a key must be text. Files are not templates: quote a value that starts with '{{'")
        return str(key)

    def _alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, "an alias has no anchor before it. Quote a value that starts with '*'")
        value = self._anchors[event.anchor]
        count, size, height = self._weight(value)
        self._aliased_values += count
        self._aliased_bytes += size
        if self._aliased_values > MAX_ALIASED_VALUES or self._aliased_bytes > MAX_ALIASED_BYTES:
            limit = f"{MAX_ALIASED_VALUES:,} values or {MAX_ALIASED_BYTES >> 20} MiB"
            raise self._error(event, f"aliases expand to more than {limit}, which is the limit")
        if depth + height > MAX_DEPTH:
            raise self._error(event, f"aliases nest deeper than {MAX_DEPTH} levels, which is the limit")
        return value

    def _weight(self, value: Any) -> tuple[int, int, int]:
        """The number of values, their bytes and their depth, once every alias is expanded."""
        if not isinstance(value, (dict, list)):
            return 1, len(value or ""), 0
        if id(value) not in self._weights:
            members = [*value, *value.values()] if isinstance(value, dict) else value
            counts, sizes, heights = zip((1, 0, 0), *map(self._weight, members))
            self._weights[id(value)] = value, (sum(counts), sum(sizes), max(heights) + 1)
        return self._weights[id(value)][1]

    def _error(self, event: Any, text: str) -> SearchGuardError:
        return SearchGuardError(f"{self._path}, line {event.start_mark.line + 1}: {text}.")
