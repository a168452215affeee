from ansible_collections.sgops.searchguard.plugins.module_utils._server.config_index import MARK_FIELD


def java_bucket(key):
    code = 0
    for character in key:
        code = (31 * code + ord(character)) & 0xFFFFFFFF
    return (code ^ code >> 16) & 15


def test_the_compliance_log_meets_the_content_before_the_mark():
    assert [java_bucket(key) for key in ("roles", MARK_FIELD)] == [7, 15]
