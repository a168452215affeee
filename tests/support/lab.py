"""What an integration test works with: a server, its witness, and tasks run against it."""

import contextlib

import bcrypt

from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import CHECK_MODE_NOTE
from tests.support.server import ADMIN_CERT
from tests.support.standin import serve
from tests.support.targets import V6
from tests.support.witness import Witness

OPERATOR = ("operator", "0perator-s3cret")


def quick_hash(password):
    return bcrypt.hashpw(password.encode(), bcrypt.gensalt(4)).decode()


class Lab:
    def __init__(self, target, server, driver, in_process):
        self.target = target
        self.server = server
        self.witness = Witness(server, target.generation)
        self.driver = driver
        self.in_process = in_process
        self.login = OPERATOR
        self.is_version6 = target.generation == V6
        self.all_access = "sg_all_access" if self.is_version6 else "SGS_ALL_ACCESS"
        self.read_group = "READ" if self.is_version6 else "SGS_READ"

    def environment(self, login=None):
        switch = {"SEARCHGUARD_IN_PROCESS": str(self.in_process)}
        return {**self.server.environment(login or self.login), **switch}

    def plant_user(self, name, password, backend_roles=(), **fields):
        key = "roles" if self.is_version6 else "backend_roles"
        self.witness.plant("internalusers", {name: {"hash": quick_hash(password), key: [*backend_roles], **fields}})
        return name, password

    def task(self, module, /, *, check=False, login=None, keywords=None, **arguments):
        """The task's result, whether it failed or not."""
        keywords = dict(keywords or {})
        return self.driver.run(
            {
                f"sgops.searchguard.{module}": arguments,
                "environment": {**self.server.environment(login or self.login), **keywords.pop("environment", {})},
                "vars": {"searchguard_in_process": self.in_process, **keywords.pop("vars", {})},
                "check_mode": check,
                "diff": True,
                **keywords,
            }
        )

    def changes(self, module, /, **arguments):
        result = self.task(module, **arguments)
        assert not result.get("failed") and result["changed"], result
        return result

    def is_ok(self, module, /, **arguments):
        """The task succeeds, reports no change, and writes nothing."""
        before = self.witness.versions()
        result = self.task(module, **arguments)
        assert not result.get("failed") and not result["changed"], result
        assert self.witness.versions() == before
        return result

    def converges(self, module, /, **arguments):
        """Check mode predicts the change without making it, a real run makes it, and a repeat is ok."""
        before = self.witness.versions()
        predicted = self.changes(module, check=True, **arguments)
        assert self.witness.versions() == before
        result = self.changes(module, **arguments)
        assert _less_the_doubt(predicted) == _less_the_doubt(result)
        assert self.witness.versions() != before
        self.is_ok(module, **arguments)
        return result

    def fails(self, module, /, *words, **arguments):
        """The task fails with these words in a plain message, and writes nothing."""
        before = self.witness.versions()
        result = self.task(module, **arguments)
        assert result.get("failed") and not result.get("changed"), result
        for word in words:
            assert word in result["msg"], result["msg"]
        for noise in ("Traceback", "Exception", "com.floragunn", "MODULE FAILURE"):
            assert noise not in result["msg"], result["msg"]
        assert self.witness.versions() == before
        return result

    def refuses(self, module, /, *words, **arguments):
        """Check mode and a real run fail alike."""
        predicted = self.fails(module, *words, check=True, **arguments)
        result = self.fails(module, *words, **arguments)
        assert predicted["msg"].removesuffix(CHECK_MODE_NOTE).rstrip() == result["msg"]
        return result

    @contextlib.contextmanager
    def beside(self, dialect=None, **options):
        """A lab on a stand-in of its own, for a test that needs a cluster in a special state."""
        with serve(dialect or self.target.name, **options) as server:
            other = Lab(self.target, server, self.driver, self.in_process)
            other.login = server.login
            yield other

    def on(self, server):
        """The same lab on another server of this release, with the admin certificate."""
        other = Lab(self.target, server, self.driver, self.in_process)
        other.use_admin_certificate()
        return other

    def use_admin_certificate(self):
        self.login = ADMIN_CERT


def _less_the_doubt(result):
    """Only check mode has to say that a server cannot judge a change."""
    return {**result, "warnings": [text for text in result.get("warnings", ()) if "cannot judge" not in text]}


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.get("warnings", ()))
