"""Hold the access evaluator against what real servers allowed. The exit status is 1 if any verdict is wrong.

Each folder has an access.jsonl. Its first line has the `indices`, the `aliases`, and the entities that every case
shares, by their names in the API. Each further line has more entities and, under `seen`, what "USER INDEX" met: the
status of a `search`, a `get` and a `write`, and after a search the number of `documents` (of two) and `sees_secret`.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ansible_collections.sgops.searchguard.plugins.module_utils._access.configuration import Configuration
from ansible_collections.sgops.searchguard.plugins.module_utils._access.evaluator import Evaluator
from ansible_collections.sgops.searchguard.plugins.module_utils._access.resources import Inventory
from ansible_collections.sgops.searchguard.plugins.module_utils._base.releases import FLX, V7
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import KINDS
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.values import from_server
from ansible_collections.sgops.searchguard.plugins.module_utils._review.question_input import question_of
from ansible_collections.sgops.searchguard.plugins.module_utils._review.questions import Inquiry
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices

_RELEASE_OF_FOLDER = {"sg7-38": (V7, 38), "sg7-53": (V7, 53), "flx-1.6": (FLX, 1, 6), "flx-4.1": (FLX, 4, 1)}
_ACTIONS = {"search": "indices:data/read/search", "get": "indices:data/read/get", "write": "write"}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.replay.access", description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help=f"named {', '.join(_RELEASE_OF_FOLDER)}")
    wrong = 0
    for folder in parser.parse_args(arguments).folders:
        release, path = _RELEASE_OF_FOLDER.get(folder.resolve().name), folder / "access.jsonl"
        if not release or not path.is_file():
            parser.error(f"{folder} has no access.jsonl, or its name does not tell the release.")
        wrong += _report(path, release)
    return 1 if wrong else 0


def _report(path: Path, release: tuple[int, ...]) -> int:
    shared, *cases = map(json.loads, path.read_text().splitlines())
    counts: dict[str, Counter[str]] = {"verdicts": Counter(), "restrictions": Counter()}
    for line, case in enumerate(cases, 2):
        for topic, what, seen, predicted in _comparisons(_evaluator(release, shared, case), case["seen"]):
            outcome = "unknown" if predicted is None else "right" if predicted == seen else "wrong"
            counts[topic][outcome] += 1
            if outcome == "wrong":
                print(f"{path}, line {line}: {what}: the server said {seen}")
    for topic, count in counts.items():
        print(f"{path.parent.name} {topic}: {count['right']} right, {count['wrong']} wrong, {count['unknown']} unknown")
    return sum(count["wrong"] for count in counts.values())


def _evaluator(release: tuple[int, ...], shared: dict[str, Any], case: dict[str, Any]) -> Evaluator:
    entities = {}
    for kind in KINDS.values():
        stored = shared.get(kind.api_name, {}) | case.get(kind.api_name, {})
        entities[kind] = {name: from_server(kind.by_name, raw) for name, raw in stored.items()}
    return Evaluator(Configuration(release, entities), Inventory(Indices(shared["indices"], shared["aliases"])))


def _comparisons(evaluator: Evaluator, seen: dict[str, Any]) -> Iterator[tuple[str, str, bool, bool | None]]:
    for key, met in seen.items():
        user, index = key.split()
        holding = evaluator.holding(evaluator.principals[f"user:{user}"])
        for request, action in _ACTIONS.items():
            answer = Inquiry(evaluator, question_of(action, index, None)).for_some(holding)
            yield "verdicts", f"{key} {request}", met[request] != 403, answer.verdict.holds
        if "documents" in met:
            restrictions = Inquiry(evaluator, question_of("read", index, None)).for_some(holding).restrictions
            yield "restrictions", f"{key} DLS", met["documents"] < 2, restrictions["dls"].holds
            if met["documents"]:
                yield "restrictions", f"{key} FLS", not met["sees_secret"], restrictions["fls"].holds


if __name__ == "__main__":
    sys.exit(main())
