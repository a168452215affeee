# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the store of a settings document for a cluster and a caller."""

from __future__ import annotations

from .._base.errors import SearchGuardError
from .._base.releases import FLX, Span
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG
from .._server.cluster import Cluster
from .._settings.document import Document
from .._settings.tables import FLX_DOCUMENTS
from .apis import Apis
from .document_store import DocumentStore
from .flx_documents import FlxDocumentStore
from .sg_config import SgConfigApi, SgConfigIndex

_READS_SG_CONFIG = Span((FLX,), until=(FLX, 3))


def open_document(apis: Apis, name: str | None, verbatim: bool = True, must_be_known: bool = True) -> DocumentStore:
    """`verbatim` is with its placeholders, and without the defaults that the API fills in, where that can be had."""
    cluster = apis.cluster
    if cluster.generation != FLX:
        if name not in (None, CLASSIC_DOCUMENT):
            raise SearchGuardError(f"The document {name} came with FLX. {cluster.describe()} has only sg_config.")
        return _sg_config(apis, verbatim)
    if name == CLASSIC_DOCUMENT and cluster.has_config_api and runs_on_sg_config(apis):
        return FlxDocumentStore(apis, CLASSIC_DOCUMENT)
    if name is None or name == CLASSIC_DOCUMENT:
        raise SearchGuardError(f"FLX has no sg_config. Set document to one of {', '.join(FLX_DOCUMENTS)}.")
    cluster.require_config_api(f"The document {name}")
    if must_be_known and not apis.flx_config.knows(name):
        raise SearchGuardError(f"This server has no document {name}. It needs a later FLX, or the Enterprise edition.")
    return FlxDocumentStore(apis, name)


def document_in_effect(cluster: Cluster, name: str | None) -> Document:
    """For a task that only looks at it."""
    return open_document(Apis(cluster), name, verbatim=False).document


def runs_on_sg_config(apis: Apis) -> bool:
    """FLX 1 and 2 go by a classic sg_config until they have an authc. An empty one is about to be told."""
    if apis.cluster.is_empty:
        return apis.cluster.surely_has(_READS_SG_CONFIG)
    return apis.flx_config.knows(CONFIG) and not apis.flx_config.content("authc")


def _sg_config(apis: Apis, verbatim: bool) -> DocumentStore:
    cluster = apis.cluster
    if cluster.has_index_access:
        index = SgConfigIndex(apis)
        if (verbatim and index.is_reachable) or not cluster.has_management_api or index.is_unloaded:
            return index
    cluster.require_management_api()
    return SgConfigApi(apis)
