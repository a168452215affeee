"""Random login settings, valid and spoilt, judged by who can then log in to a real server."""

import base64
import contextlib
import copy
import hmac
import json
from collections import Counter

import yaml

from tests.support.launcher import restarted

KEY = b"a shared key that is long enough for the algorithm HS256"
METHODS = ("by_password", "by_jwt", "by_proxy")
# Each sets one path in an otherwise valid document.
SLIPS = [
    (("http", "xff", "internalProxies"), "*"),
    (("http", "xff", "internalProxies"), ".*"),
    (("http", "xff", "proxiesHeader"), "x-by"),
    (("kibana", "idnex"), ".kibana"),
    (("authc", "by_password", "order"), "first"),
    (("authc", "by_password", "http_enabled"), "maybe"),
    (("authc", "by_password", "http_authenticator", "type"), "bsaic"),
    (("authc", "by_password", "authentication_backend", "type"), "noop"),
    (("authc", "by_password", "authentication_backend", "type"), ""),
    (("authc", "by_password", "authentication_backend", "type"), None),
    (("http", "anonymous_auth_enabled"), "${env.ANONYMOUS:-false}"),
    (("auth_failure_listeners",), {"ip": {"type": "ip", "block_expiry_seconds": -1}}),
    (("authc", "by_jwt", "authentication_backend", "type"), "intern"),
    (("authc", "by_jwt", "http_authenticator", "config"), {}),
    (("authc", "by_proxy", "http_authenticator", "config"), {"user_heder": "x-user"}),
    (("auth_failure_listeners",), {"ip": {"type": "address"}}),
    (("authc", "old"), None),
    (("authc", "by_jwt", "http_authenticator", "config", "jwt_header"), ""),
]


def random_settings(chance):
    configs = {"by_jwt": {"signing_key": base64.b64encode(KEY).decode()}, "by_proxy": {"user_header": "x-user"}}
    domains = {
        name: {
            "order": chance.randint(0, 7),
            "http_authenticator": {"type": kind, "challenge": chance.random() < 0.3, "config": configs.get(name, {})},
            "authentication_backend": {"type": "intern" if kind == "basic" else "noop"},
        }
        for name, kind in zip(METHODS, ("basic", "jwt", "proxy"), strict=True)
    }
    xff = {"enabled": chance.random() < 0.8, "internalProxies": r"127\.0\.0\.1"}
    return {"http": {"xff": xff}, "kibana": {}, "authc": domains}


def with_slip(settings, path, value):
    spoilt = part = copy.deepcopy(settings)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    return spoilt


class LoginTrial:
    """On a server of its own, with the admin certificate."""

    def __init__(self, lab, folder, chance):
        self._lab, self._chance = lab, chance
        self._file = folder / "sg_config.yml"
        self._user = lab.plant_user("ann", "anns-pw")
        self._root = "searchguard" if lab.is_version6 else "sg_config"
        self._restarts = contextlib.ExitStack()
        self.counts = Counter()

    def run(self, steps, restart_every, proofs_of_harm):
        """To show that a refused document does harm takes up to 15 s, so only some are tried."""
        with self._restarts:
            for step in range(1, steps + 1):
                valid = random_settings(self._chance)
                slip = self._chance.choice(SLIPS) if self._chance.random() < 0.6 else None
                settings = with_slip(valid, *slip) if slip else valid
                result = self._apply(settings)
                if result["failed"]:
                    self.counts["refused"] += 1
                    if self.counts["refused"] <= proofs_of_harm:
                        self._assert_harm(valid, settings)
                    settings, result = valid, self._apply(valid)
                self._assert_works(settings, result)
                if step % restart_every == 0:
                    self._restart()
                    self._assert_works(settings, result)

    def _apply(self, settings):
        self._file.write_text(yaml.safe_dump({self._root: {"dynamic": settings}}))
        wish = {"src": [str(self._file)], "include_config": True}
        release = ".".join(map(str, self._lab.target.release))
        validated = self._lab.task("sg_validate", src=wish["src"], release=release)
        predicted, result = (self._lab.task("sg_apply", check=check, **wish) for check in (True, False))
        assert validated["failed"] == predicted["failed"] == result["failed"], (settings, validated, predicted, result)
        return result

    def _assert_works(self, settings, result):
        warnings, working = " ".join(result.get("warnings", ())), self._working()
        for name in METHODS:
            is_warned_of = f"'{name}'" in warnings
            assert is_warned_of or name in working, (name, settings, warnings)
            self.counts["warned of" if is_warned_of else "logs in"] += 1
        if self._lab.witness.whoami(("ann", "wrong")):
            assert "any password" in warnings, settings

    def _assert_harm(self, valid, spoilt):
        self._apply(valid)
        working, good = self._working(), self._lab.witness.raw("config")
        is_loaded = self._plant({**good, self._root: {"dynamic": spoilt}})
        if is_loaded and self._working() == working:
            self._restart()
        # A slip in a method that did not work before either changes nothing.
        assert not is_loaded or working - self._working() or "by_password" not in working, spoilt
        self.counts["harmful"] += 1
        assert self._plant(good)

    def _plant(self, content):
        source = {"config": base64.b64encode(json.dumps(content).encode()).decode()}
        assert self._lab.server.request("PUT", f"{self._lab.witness.path('config')}?refresh=true", source).ok
        return self._lab.server.request("DELETE", "/_searchguard/api/cache").ok

    def _restart(self):
        self._restarts.enter_context(restarted(self._lab.server))
        # It answers a moment before it has loaded its configuration.
        self._lab.task("sg_server_info", retries=3)
        self.counts["restarts"] += 1

    def _working(self):
        logins = {
            "by_password": {"login": self._user},
            "by_jwt": {"login": _jwt("ann")},
            "by_proxy": {"login": None, "headers": {"x-user": "ann", "x-forwarded-for": "192.0.2.1"}},
        }
        answers = {
            name: self._lab.server.request("GET", "/_searchguard/authinfo", **how) for name, how in logins.items()
        }
        return {name for name, answer in answers.items() if answer.ok and answer.json()["user_name"] == "ann"}


def _jwt(name):
    def encoded(data):
        return base64.urlsafe_b64encode(data).rstrip(b"=")

    signed = b".".join(encoded(json.dumps(part).encode()) for part in ({"alg": "HS256"}, {"sub": name}))
    return (signed + b"." + encoded(hmac.digest(KEY, signed, "sha256"))).decode()
