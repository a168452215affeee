"""Who is calling, and what they may do."""

from dataclasses import dataclass

from tests.support.standin.values import as_list, in_networks, matches
from tests.support.standin.wire import api, elastic

REST_API = "cluster:admin:searchguard:configrestapi"
CONFIG_ACTION = "cluster:admin:searchguard:config/"  # for the admin certificate alone


@dataclass(frozen=True)
class Caller:
    name: str
    via: str
    config: dict  # the loaded configuration that decides the caller's rights
    address: str | None = None
    backend_roles: tuple = ()
    direct_roles: tuple = ()
    attributes: tuple = ()
    token: str = ""  # "(AuthToken NAME [ID])"
    requested: dict | None = None  # the token's limits
    flx: bool = False

    @property
    def is_admin_certificate(self):
        return self.via == "tls_cert"

    def __str__(self):
        parts = ["User", self.name, self.token, self.via and f"<{self.via}>"]
        lists = (("backend_roles", self.backend_roles), ("sg_roles", self.direct_roles))
        roles = " ".join(f"{label}={java_list(roles)}" for label, roles in lists if roles)
        parts.append(roles and f"[{roles}]")
        return " ".join(filter(None, parts))

    @property
    def roles(self):
        mappings = self.config.get("rolesmapping", {})
        return sorted({*self.direct_roles, *(role for role, mapping in mappings.items() if self._fits(mapping))})

    def _fits(self, mapping):
        every = as_list(mapping.get("and_backend_roles"))
        return (
            self._is_listed(mapping.get("users"), self.name)
            or any(self._is_listed(mapping.get("backend_roles"), role) for role in self.backend_roles)
            or (every and all(any(matches(pattern, role) for role in self.backend_roles) for pattern in every))
            or (self.address and matches(mapping.get("hosts"), self.address))
            or (self.address and in_networks(mapping.get("ips"), self.address))
        )

    def _is_listed(self, patterns, text):
        """On FLX, -x takes back what stands before it."""
        for pattern in map(str, reversed(as_list(patterns))):
            is_negation = self.flx and pattern.startswith("-")
            if matches(pattern[1:] if is_negation else pattern, text):
                return not is_negation
        return False

    def _from_roles(self, key):
        definitions = self.config.get("roles", {})
        return [item for role in self.roles for item in as_list(definitions.get(role, {}).get(key))]

    def _expand(self, actions):
        groups, found, waiting = self.config.get("actiongroups", {}), set(), list(as_list(actions))
        while waiting:
            if (action := waiting.pop()) not in found:
                found.add(action)
                waiting += as_list(groups.get(action, {}).get("allowed_actions"))
        return list(found)

    def _grants(self, lookup, action):
        allowed, excluded = (
            self._expand(lookup(key)) for key in ("cluster_permissions", "exclude_cluster_permissions")
        )
        return matches(allowed, action) and not matches(excluded, action)

    @property
    def tenants(self):
        found = {self.name: True}
        for entry in self._from_roles("tenant_permissions"):
            writes = matches(self._expand(entry.get("allowed_actions")), "kibana:saved_objects/_/write")
            for tenant in self.config.get("tenants", ()):
                if matches(entry.get("tenant_patterns"), tenant):
                    found[tenant] = found.get(tenant) or writes
        return found

    def may(self, action):
        return self._grants(self._from_roles, action) and (
            self.requested is None or self._grants(self.requested.get, action)
        )

    def require(self, action):
        if not self.is_admin_certificate and (action.startswith(CONFIG_ACTION) or not self.may(action)):
            raise self.refusal(action)

    def refusal(self, action):
        reason = "Insufficient permissions" if self.flx else f"no permissions for [{action}] and {self}"
        return elastic(403, "security_exception", reason)

    def require_api_access(self):
        if self.is_admin_certificate:
            return
        # The token must name the permission or "*": neither a wildcard nor an action group will do.
        if self.requested is not None and (
            not {"*", REST_API} & set(self.requested.get("cluster_permissions", ()))
            or REST_API in self.requested.get("exclude_cluster_permissions", ())
        ):
            reason = "is authenticated with auth token which does not allow REST API access."
        elif "SGS_ALL_ACCESS" not in self.roles:
            reason = (
                f"with Search Guard Roles {java_list(self.roles)} does not have any role privileged for admin access"
            )
        else:
            return
        reason += ". No client TLS certificate found in request"
        raise api(403, f"No permission to access REST API: User {self.name} {reason}")


def java_list(items):
    return f"[{', '.join(items)}]"
