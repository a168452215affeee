from ansible_collections.sgops.searchguard.plugins.module_utils._base.secrets import MASK, masked


def test_secrets_are_told_by_their_keys():
    secret = {"password": 1234, "client_secret": "x", "exchange_key": "x", "Authorization": "x", "url": "ldap://a:b@h"}
    public = {
        "roles_key": "r",
        "pemkey_filepath": "f",
        "bind.password": "#{var:p}",
        "max_tokens_per_user": 1,
        "u": "ldap://h:1",
    }
    assert masked({**secret, **public}) == {**dict.fromkeys(secret, MASK), **public}
    assert masked({"jwt_signing_key": {"kty": "EC", "d": "x"}}) == {"jwt_signing_key": {"kty": "EC", "d": MASK}}
