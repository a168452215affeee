"""Random configurations for the real servers, in each one's own format and without the collection's code."""

USERS = ("ann", "bob", "cy", "di")
INDICES = ("logs-a", "hr-1", "hr-2", "ann")
MISSING_INDEX = "logs-new"
ALIAS, ALIASED = "people", "hr-1"
TENANTS = ("sales", "staff")

_BACKEND_ROLES = ("dev", "ops", "hr")
_PATTERNS = [
    *("*", "logs-*", "hr-*", "*-2", "hr-?", "logs-a", "hr-1", ALIAS, "peo*", "-hr-*", "_all"),
    *("${user_name}", "${attr_internal_team}-*", "/(logs|hr)-[a1]/", "/(?!hr)[a-z0-9-]+/"),
]
_READS = ("search", "get", "explain", "tv", "mget*", "mtv*")
_WRITES = ("index", "update", "delete", "bulk*", "bulk")
_ADMIN = ("settings/update", "delete", "close", "open", "aliases", "create")
_ACTIONS = [
    *("*", "OUTER", "MISSPELT", "@READ", "@READ", "@WRITE", "@CRUD", "@INDEX", "@DELETE", "@MANAGE"),
    *(f"indices:data/read/{name}" for name in _READS),
    *(f"indices:data/write/{name}" for name in _WRITES),
    *(f"indices:admin/{name}" for name in _ADMIN),
]
_CLUSTER_ACTIONS = [
    *("*", "@CLUSTER_COMPOSITE_OPS", "@CLUSTER_COMPOSITE_OPS", "@CLUSTER_COMPOSITE_OPS_RO", "@CLUSTER_MONITOR"),
    *("@CLUSTER_ALL", "indices:data/write/bulk", "cluster:monitor/health", "indices:admin/template/*"),
]
_RESTRICTIONS = {"dls": '{"term": {"n": 1}}', "fls": ["~secret"], "masked_fields": ["card"]}
_TENANT_ACTIONS = ("SGS_KIBANA_ALL_READ", "SGS_KIBANA_ALL_WRITE", "*", "kibana:*")


class RandomConfiguration:
    def __init__(self, random, is_version6, password_hash):
        self._random = random
        self._is_version6 = is_version6
        self._hash = password_hash

    def entities(self):
        """By the names of the server's documents."""
        roles = [f"r{number}" for number in range(5)]
        key = "permissions" if self._is_version6 else "allowed_actions"
        found = {
            "roles": {name: self._role() for name in roles},
            "rolesmapping": {name: self._mapping() for name in roles},
            "internalusers": {name: self._user(roles) for name in USERS},
            "actiongroups": {
                "OUTER": {key: ["INNER", *self._actions(_ACTIONS[2:], 1)]},
                "INNER": {key: self._actions(_ACTIONS[2:], 2)},
            },
        }
        if not self._is_version6:
            found["tenants"] = {name: {"description": name} for name in self._some(TENANTS, 2)}
        return found

    def switches(self):
        return {
            "multi_rolespan_enabled": self._random.random() < 0.5,
            "do_not_fail_on_forbidden": self._random.random() < 0.25,
        }

    def _role(self):
        entries = [self._entry() for _unused in range(self._random.randint(1, 2))]
        cluster = self._actions(_CLUSTER_ACTIONS, 2)
        if not self._is_version6:
            tenant = {"tenant_patterns": self._some([*TENANTS, "s*", "*"], 1)}
            tenant["allowed_actions"] = self._some(_TENANT_ACTIONS, 1)
            return {"cluster_permissions": cluster, "index_permissions": entries, "tenant_permissions": [tenant]}
        indices = {
            pattern: {"*": entry["allowed_actions"]} | {f"_{key}_": entry[key] for key in _RESTRICTIONS if key in entry}
            for entry in entries
            for pattern in entry["index_patterns"]
        }
        tenants = {name: self._random.choice(["RW", "RO"]) for name in self._some([*TENANTS, "s*"], 1)}
        return {"cluster": cluster, "indices": indices, "tenants": tenants}

    def _entry(self):
        restrictions = {key: value for key, value in _RESTRICTIONS.items() if self._random.random() < 0.15}
        return {
            "index_patterns": self._some(_PATTERNS, 2),
            "allowed_actions": self._actions(_ACTIONS, 3),
        } | restrictions

    def _mapping(self):
        one, both = (
            ("backendroles", "and_backendroles") if self._is_version6 else ("backend_roles", "and_backend_roles")
        )
        choices = [
            {"users": self._some([*USERS, "*", "?i", "/b[a-z]+/", "-bob"], 3)},
            {one: self._some([*_BACKEND_ROLES, "d*"], 2)},
            {both: self._some(_BACKEND_ROLES, 2)},
        ]
        return {key: value for choice in self._some(choices, 2) for key, value in choice.items()}

    def _user(self, roles):
        user = {"hash": self._hash, "attributes": self._random.choice([{}, {"team": "hr"}, {"team": "logs"}])}
        backend_roles = self._random.sample(_BACKEND_ROLES, self._random.randint(0, 2))
        if self._is_version6:
            return user | {"roles": backend_roles}
        direct = self._random.sample([*roles, "SGS_KIBANA_USER", "SGS_READALL"], self._random.randint(0, 1))
        return user | {"backend_roles": backend_roles, "search_guard_roles": direct}

    def _actions(self, choices, at_most):
        """@ marks one of the server's own groups."""
        return [name.replace("@", "" if self._is_version6 else "SGS_") for name in self._some(choices, at_most)]

    def _some(self, choices, at_most):
        return self._random.sample(list(choices), self._random.randint(1, at_most))
