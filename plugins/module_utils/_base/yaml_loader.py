# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""PyYAML's parser. Without libyaml it is stricter than sgadmin, so it is taught the same leniency."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, Callable


@lru_cache(maxsize=None)
def loader_class(yaml: Any) -> Any:
    if hasattr(yaml, "CSafeLoader"):
        return yaml.CSafeLoader
    base: Any = yaml.SafeLoader

    class Lenient(base):
        def scan_to_next_token(self) -> None:
            """A tab may stand between tokens, wherever it is no indentation."""
            super().scan_to_next_token()
            while self.peek() == "\t" and (self.flow_level or not self.allow_simple_key):
                self.forward()
                super().scan_to_next_token()

        def scan_plain(self) -> Any:
            """A question mark is part of the text, as in [logs-?]."""
            return self._misreading("?", "x", super().scan_plain)

        def scan_plain_spaces(self, *arguments: Any) -> Any:
            """A tab may follow text on its line."""
            line, scan = self.line, super().scan_plain_spaces
            return self._misreading("\t", " ", lambda: scan(*arguments), lambda: bool(self.line == line))

        def _misreading(
            self, character: str, other: str, scan: Callable[[], Any], applies: Callable[[], bool] = lambda: True
        ) -> Any:
            # The scanner decides by `peek` and takes the text by `prefix`, so the value keeps the true character.
            peek: Callable[[int], str] = self.peek
            self.peek: Any = lambda index=0: other if peek(index) == character and applies() else peek(index)
            try:
                return scan()
            finally:
                self.peek = peek

    return Lenient
