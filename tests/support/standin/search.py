"""As much of Elasticsearch's search as the token index needs."""

import operator
import re
import time

from tests.support.standin.values import as_list, wildcard
from tests.support.standin.wire import Reply, elastic

_BOUNDS = {"gt": operator.gt, "gte": operator.ge, "lt": operator.lt, "lte": operator.le}
_WINDOW = 10000


def search(documents, body, *, sorts_by_id=True):
    """Search {id: source}. Gives the total, and one page of ids."""
    start, size = int(body.get("from", 0)), int(body.get("size", 10))
    if start + size > _WINDOW:
        reason = f"Result window is too large, from + size must be less than or equal to: [{_WINDOW}]"
        raise elastic(400, "illegal_argument_exception", reason)
    found = [key for key, source in documents.items() if _fits(body.get("query", {"match_all": {}}), key, source)]
    for rule in reversed(as_list(body.get("sort"))):
        [(field, order)] = rule.items() if isinstance(rule, dict) else [(rule, "asc")]
        if field not in ("_id", "_doc", "created_at", "expires_at") and not (documents and field.endswith(".keyword")):
            raise elastic(400, "query_shard_exception", f"No mapping found for [{field}] in order to sort on")
        if field == "_id" and not sorts_by_id:
            raise _shard_failure("Fielddata access on the _id field is disallowed")
        descending = (order.get("order") if isinstance(order, dict) else order) == "desc"
        values = {key: [key] if field == "_id" else _terms(documents[key], field) for key in found}
        found.sort(key=values.get, reverse=descending)
        found.sort(key=lambda key, values=values: not values[key])  # missing values go last either way
    return len(found), found[start : start + size]


def _shard_failure(reason):
    cause = {"type": "illegal_argument_exception", "reason": reason}
    error = {
        "root_cause": [cause],
        "type": "search_phase_execution_exception",
        "reason": "all shards failed",
        "phase": "query",
        "grouped": True,
        "failed_shards": [{"shard": 0, "index": ".searchguard_authtokens", "node": "node", "reason": cause}],
        "caused_by": cause | {"caused_by": cause},
    }
    return Reply(400, {"error": error, "status": 400})


def _values(source, field):
    values = [source]
    for step in field.removesuffix(".keyword").split("."):
        values = [item for value in values if isinstance(value, dict) for item in as_list(value.get(step))]
    return values


def _terms(source, field):
    """What the index holds: whole strings under .keyword, otherwise lower-case words."""
    values = _values(source, field)
    if field.endswith(".keyword"):
        return [value for value in values if isinstance(value, str) and len(value) <= 256]
    return [term for value in values for term in (_words(value) if isinstance(value, str) else [value])]


def _words(text):
    # The standard analyser keeps "a.b", "a:b" and "1.2" whole.
    return re.findall(r"\w+(?:(?:(?<=[^\W\d_])[.:'](?=[^\W\d_])|(?<=\d)[.,](?=\d))\w+)*", text.lower())


def _fits(query, key, source):
    [(kind, clause)] = query.items()
    if kind == "match_all":
        return True
    if kind == "ids":
        return key in clause["values"]
    if kind == "exists":
        return bool(_values(source, clause["field"]))
    if kind == "bool":
        must, filters, must_not, should = (
            [_fits(part, key, source) for part in as_list(clause.get(name))]
            for name in ("must", "filter", "must_not", "should")
        )
        needed = int(clause.get("minimum_should_match", bool(should and not must and not filters)))
        return all(must + filters) and not any(must_not) and sum(should) >= needed
    if kind not in ("term", "terms", "wildcard", "range"):
        raise elastic(400, "parsing_exception", f"unknown query [{kind}]")
    [(field, wanted)] = clause.items()
    terms = [key] if field == "_id" else _terms(source, field)
    if kind == "range":
        bounds = {
            name: time.time() * 1000 if wanted[name] == "now" else int(wanted[name]) for name in _BOUNDS.keys() & wanted
        }
        return any(all(_BOUNDS[name](term, bound) for name, bound in bounds.items()) for term in terms)
    if isinstance(wanted, dict):
        wanted = wanted["value"]
    if kind == "wildcard":
        return any(wildcard(wanted, str(term)) for term in terms)
    return any(str(term) in map(str, as_list(wanted)) for term in terms)
