from ansible_collections.sgops.searchguard.plugins.module_utils._server.connection import (
    CONNECTION_OPTIONS,
    connection_from,
)


def connection(**params):
    defaults = {name: spec.get("default") for name, spec in CONNECTION_OPTIONS.items()}
    return connection_from({**defaults, "url": ["https://es1:9200"], **params})
