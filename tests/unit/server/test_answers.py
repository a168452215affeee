import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._server.answer import Answer
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.caller import Caller


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            '{"status": "error", "reason": "Wrong datatype", "value": "Array expected"}',
            "Wrong datatype; value: Array expected",
        ),
        ('{"error": {"reason": "java.io.IOException: no disk\\n at [Source: x]"}}', "no disk"),
        ('{"error": {"message": "x", "details": {"a.b": [{"error": "Invalid", "value": "s3cret"}]}}}', "a.b: Invalid"),
        ('{"message": "{\\"a\\": [{\\"error\\": \\"Invalid\\", \\"value\\": \\"s3cret\\"}]}"}', "a: Invalid"),
        ("Unauthorized", "Unauthorized"),
    ],
)
def test_reasons(text, reason):
    assert Answer(400, text).reason == reason


@pytest.mark.parametrize(
    ("remote", "address"), [("127.0.0.1:5", "127.0.0.1"), ("[::1]:5", "::1"), ("es1/192.0.2.1:5", "192.0.2.1")]
)
def test_an_ordinary_client_certificate_is_not_the_admin_certificate(remote, address):
    caller = Caller.from_authinfo({"user_name": "CN=a", "principal": "CN=a", "remote_address": remote})
    assert (caller.is_admin_certificate, caller.address) == (False, address)
