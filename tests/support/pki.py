"""The test server's keys, for the tests."""

import functools

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import new_key

# Making the keys is most of a stand-in's start.
usual_key = functools.cache(new_key)
