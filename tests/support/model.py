"""Random changes under random faults, with the server compared to a model after each."""

from collections import Counter
from dataclasses import dataclass, replace

from tests.support.lab import OPERATOR, quick_hash
from tests.support.server import ADMIN_CERT

FAULTS = ["drop_before", "drop_after", "error_before", "error_after", "cut_off", "busy", "starting", "page"]
WRITE_FAULTS = [*FAULTS, "timeout_after", "bad_gateway"]
NAMES = ["m_one", "m_two", "m_three"]
MEMBERS = ["a:a", "b:b", "c:c"]


@dataclass(frozen=True)
class Type:
    module: str
    plural: str
    document: str
    field: str


ROLES = Type("sg_role", "roles", "roles", "cluster_permissions")
MAPPINGS = Type("sg_role_mapping", "role_mappings", "rolesmapping", "users")
USERS = Type("sg_internal_user", "internal_users", "internalusers", "backend_roles")


@dataclass(frozen=True)
class Entity:
    members: frozenset = frozenset()
    reserved: bool = False
    password: str | None = None


class Model:
    def __init__(self, lab, proxy, rng):
        self.lab, self.proxy, self.rng = lab, proxy, rng
        self.urls = [proxy.url]
        # Each must take the passwords that a step has set.
        self.witnesses = [lab.witness]
        self.counts = Counter()
        self._hashes = {password: quick_hash(password) for password in ("first-pw", "second-pw")}
        self._entities = {}
        self._stored_hashes = {}
        # By user, the password before the present one.
        self._replaced = {}

    def step(self):
        users = [name for kind, name in self._entities if kind is USERS]
        if users and self.rng.random() < 0.05:
            self._cut_off_password_change(self.rng.choice(users))
        before = dict(self._entities)
        module, arguments = self._apply() if self.rng.random() < 0.15 else self._single()
        fault = self._choose_fault()
        login = ADMIN_CERT if arguments.get("allow_reserved") else self.rng.choice([OPERATOR, ADMIN_CERT])
        result = self.lab.task(module, login=login, url=self.urls, **arguments)
        context = f"step {self.counts['steps']}: {module} {arguments} as {login} under {fault}: {result}"
        assert not result["failed"], context
        assert result["changed"] == (self._entities != before), context
        self._compare(before, context)
        writes = [request.path for request in self.proxy.writes]
        self.counts.update(
            steps=1,
            changed=result["changed"],
            faults=any(request.fault for request in self.proxy.requests),
            through_the_index=any(path.startswith("/searchguard/") for path in writes),
            applied=module == "sg_apply",
            plain_passwords="'password':" in str(arguments),
        )

    def _cut_off_password_change(self, name):
        """A fault outlives its run, and an unrelated task, which has a fault of its own, meets what that left."""
        before, user = dict(self._entities), self._entities[USERS, name]
        password = next(one for one in self._hashes if one != user.password)
        wish = {"name": name, "password_hash": self._hashes[password], "members": "add", "allow_reserved": True}
        spoilt = self.rng.choice([0, 1, 2])
        self.proxy.spoil(
            self.rng.choice(["drop_before", "drop_after"]),
            99,
            lambda one: one.is_write and len(self.proxy.writes) >= spoilt,
        )
        self.lab.task("sg_internal_user", login=ADMIN_CERT, url=self.proxy.url, retries=0, **wish)
        took_effect = bool(self.lab.witness.whoami((name, password)))
        self.proxy.spoil("unreadable", 2, lambda request: request.method == "GET" and "/api/" in request.path)
        self.lab.task("sg_role", login=ADMIN_CERT, url=self.proxy.url, retries=0, name="m_unrelated", state="absent")
        context = f"step {self.counts['steps']}: {wish}, cut off at write {spoilt}"
        assert not (took_effect and self.lab.witness.whoami((name, user.password))), context
        assert not self.lab.task("sg_internal_user", login=ADMIN_CERT, **wish)["failed"], context
        self._entities[USERS, name] = replace(user, password=password)
        self._compare(before, context)
        assert list(self.lab.server.request("GET", self.lab.witness.path(USERS.document)).json()["_source"]) == [
            USERS.document
        ]
        self.counts.update(cut_off=1)

    def _choose_fault(self):
        on_write, skipped = self.rng.random() < 0.7, self.rng.choice([0, 0, 0, 1, 2])
        fault = self.rng.choice(WRITE_FAULTS if on_write else FAULTS)

        def is_due(request):
            alike = sum(earlier.is_write == on_write for earlier in self.proxy.requests)
            return request.is_write == on_write and alike >= skipped

        self.proxy.spoil(fault, self.rng.choice([0, 1, 1]), is_due)
        return fault

    def _single(self):
        rng = self.rng
        kind, name = rng.choice([ROLES, MAPPINGS, USERS]), rng.choice(NAMES)
        old = self._entities.get((kind, name))
        arguments = {"name": name, "allow_reserved": bool(old and old.reserved) or rng.random() < 0.1}
        if rng.random() < 0.2:
            self._entities.pop((kind, name), None)
            return kind.module, {**arguments, "state": "absent"}
        named = arguments[kind.field] = rng.sample(MEMBERS, rng.randint(0, 2))
        mode = "exact" if kind is ROLES else arguments.setdefault("members", rng.choice(["exact", "add", "remove"]))
        new = self._with_password(kind, old or Entity(), arguments)
        members = {"exact": set(named), "add": new.members | set(named), "remove": new.members - set(named)}[mode]
        if arguments["allow_reserved"]:
            new = replace(new, reserved=arguments.setdefault("reserved", rng.random() < 0.4))
        if old or mode != "remove":
            self._entities[kind, name] = replace(new, members=frozenset(members))
        return kind.module, arguments

    def _apply(self):
        rng = self.rng
        kinds = rng.sample([ROLES, MAPPINGS, USERS], rng.randint(1, 2))
        arguments = {"prune": [kind.plural for kind in kinds], "prune_match": ["m_*"]}
        arguments["allow_reserved"] = any(one.reserved for key, one in self._entities.items() if key[0] in kinds)
        for kind in kinds:
            olds = {name: self._entities.pop((kind, name), Entity()) for name in NAMES}
            arguments[kind.plural] = []
            for name in rng.sample(NAMES, rng.randint(1, 3)):
                item = {"name": name, kind.field: rng.sample(MEMBERS, rng.randint(0, 2))}
                new = self._with_password(kind, olds[name], item)
                self._entities[kind, name] = Entity(frozenset(item[kind.field]), False, new.password)
                arguments[kind.plural].append(item)
        return "sg_apply", arguments

    def _with_password(self, kind, entity, arguments):
        if kind is not USERS or (entity.password and self.rng.random() < 0.6):
            return entity
        password = self.rng.choice(list(self._hashes))
        # A hash of the same password with another salt is a change, so each password keeps one form.
        if password == "first-pw" and self.rng.random() < 0.2:
            arguments["password"] = password = "plain-pw"
        else:
            arguments["password_hash"] = self._hashes[password]
        return replace(entity, password=password)

    def _compare(self, before, context):
        documents = self.lab.witness.documents()
        for kind in (ROLES, MAPPINGS, USERS):
            entries = documents[kind.document][1]
            stored = {name: self.lab.witness.plain(entries[name]) for name in NAMES if name in entries}
            held = {name: (set(raw.get(kind.field, ())), bool(raw.get("reserved"))) for name, raw in stored.items()}
            expected = {key[1]: (one.members, one.reserved) for key, one in self._entities.items() if key[0] is kind}
            assert held == expected, context
        for name in NAMES:
            user, old = self._entities.get((USERS, name)), before.get((USERS, name))
            stored_hash = documents[USERS.document][1].get(name, {}).get("hash")
            if user and (old is None or old.password != user.password):
                assert all(witness.whoami((name, user.password)) for witness in self.witnesses), context
            elif user:
                assert stored_hash == self._stored_hashes[name], context
            if old and (user is None or old.password != user.password):
                self._replaced[name] = old.password
            # The server takes 0.2 s to turn a password down if it has made the hash itself.
            if user and user.password in self._hashes and self._replaced.get(name, user.password) != user.password:
                assert self.lab.witness.whoami((name, user.password)), context
                assert not self.lab.witness.whoami((name, self._replaced[name])), context
            self._stored_hashes[name] = stored_hash
