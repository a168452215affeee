"""The warnings about one role against what a real server shows its holder. SG_TEST_ROLES=500 tries that many roles."""

import fnmatch
import os
import random
import re
from collections import Counter

import pytest

from tests.support.matrix import WHOLE_MATRIX

ROLES = int(os.environ.get("SG_TEST_ROLES") or (300 if WHOLE_MATRIX else 60))
INDICES = ("web-a", "pay-1", "pay-2")
ALIAS, ALIASED = "payroll", "pay-1"
DOCUMENTS = [{"n": number, "secret": "s", "card": "4111"} for number in (1, 2, 3)]
PATTERNS = ("*", "pay*", "pay-*", "pay-?", "pay-1", "web-a", "*-2", "/(web|pay)-[a1]/", ALIAS, "-pay-1")
ACTIONS = ("indices:data/read/*", "indices:data/read/*", "*", "indices:monitor/*")
RESTRICTIONS = {
    "dls": [
        {"term": {"n": 1}},
        {"term": {"n": 2}},
        {"range": {"n": {"lte": 1}}},
        {"term": {"n": 1}},
        {"match_all": {}},
    ],
    "fls": [["~secret"], ["~card"], ["n", "card"], ["n"], ["*", "~secret"], ["~secret", "*"], ["n", "~card"], ["*"]],
    "masked_fields": [["card"], ["secret"], ["card", "secret"]],
}


@pytest.fixture
def indices(lab):
    for index in INDICES:
        body = {"settings": {"number_of_replicas": 0}, "aliases": {ALIAS: {}} if index == ALIASED else {}}
        assert lab.server.request("PUT", f"/{index}", body).ok
        for number, document in enumerate(DOCUMENTS):
            assert lab.server.request("PUT", f"/{index}/_doc/{number}?refresh=true", document).ok
    yield
    for index in INDICES:
        assert lab.server.request("DELETE", f"/{index}").ok


def random_entry(chance):
    restrictions = {name: chance.choice(choices) for name, choices in RESTRICTIONS.items() if chance.random() < 0.35}
    patterns = chance.sample(PATTERNS, chance.choice([1, 1, 2]))
    return {"index_patterns": patterns, "allowed_actions": [chance.choice(ACTIONS)], **restrictions}


def edited(chance, entries):
    """Most changes touch one entry, or one part of one."""
    entries, place, new = list(entries), chance.randrange(len(entries)), random_entry(chance)
    step, part = chance.choice(["part", "part", "part", "add", "drop", "anew"]), chance.choice([*new, *RESTRICTIONS])
    if step == "part":
        entries[place] = {key: value for key, value in (entries[place] | {part: new.get(part)}).items() if value}
    elif step == "add" and len(entries) < 3:
        entries.insert(chance.randint(0, len(entries)), new)
    elif step == "drop" and len(entries) > 1:
        del entries[place]
    else:
        entries = [new]
    return entries


def view_of(lab, login, index):
    """By aspect, what shows: the documents, the fields, and the fields that are not masked. None for no access."""
    answer = lab.server.request("GET", f"/{index}/_search", login=login)
    if answer.status_code == 403:
        return None
    hits = answer.json()["hits"]["hits"]
    source = hits[0]["_source"]
    masked = {name for name in ("secret", "card") if source.get(name, DOCUMENTS[0][name]) != DOCUMENTS[0][name]}
    return {"dls": {hit["_id"] for hit in hits}, "fls": set(source), "masked_fields": set(source) - masked}


def covers(entry, index):
    is_covered = False
    for pattern in entry["index_patterns"]:
        text = pattern.lstrip("-")
        if re.fullmatch(text.strip("/") if text.startswith("/") else fnmatch.translate(text), index):
            is_covered = text == pattern
    return is_covered


def due_warnings(entries, before, after):
    """Each as the aspect, and why."""
    for index, view in ((index, view) for index, view in after.items() if view):
        old = before[index]
        if old:
            yield from ((aspect, "shows more") for aspect in ("dls", "fls") if view[aspect] - old[aspect])
            if (view["masked_fields"] & old["fls"]) - old["masked_fields"]:
                yield "masked_fields", "shows more"
        for entry in (entry for entry in entries if covers(entry, index)):
            is_idle = {
                "dls": len(view["dls"]) == len(DOCUMENTS),
                "fls": len(view["fls"]) == len(DOCUMENTS[0]),
                "masked_fields": set(entry.get("masked_fields", ())) <= view["masked_fields"],
            }
            yield from ((aspect, "hides nothing") for aspect in RESTRICTIONS if aspect in entry and is_idle[aspect])


@pytest.mark.needs("real", "modern")
@pytest.mark.shortcut
@pytest.mark.one_way
def test_a_role_that_shows_more_or_hides_nothing_gets_a_warning(lab, indices):
    holder = lab.plant_user("holder", "holders-pw", search_guard_roles=["r"])
    chance, seen, missed = random.Random(1), Counter(), []
    entries, before = [random_entry(chance)], dict.fromkeys(INDICES)
    for _unused in range(ROLES):
        previous, entries = entries, edited(chance, entries)
        result = lab.task("sg_role", name="r", index_permissions=entries)
        assert not result["failed"], result
        after = {index: view_of(lab, holder, index) for index in INDICES}
        due = set(due_warnings(entries, before, after))
        said = {aspect for aspect in RESTRICTIONS if any(f" {aspect}" in text for text in result.get("warnings", ()))}
        missed += [f"{aspect} {why}: {previous} became {entries}" for aspect, why in due if aspect not in said]
        seen.update({why for _aspect, why in due} or {"warned all the same" if said else "quiet"})
        before = after
    print(f"{lab.target.release}: {dict(seen)}")
    assert not missed, "\n".join(missed[:10])
    assert min(seen[name] for name in ("shows more", "hides nothing", "quiet")) > 0
    assert seen["warned all the same"] < seen["quiet"]
