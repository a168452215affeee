# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the form of a settings document for a cluster."""

from __future__ import annotations

from .._base.errors import SearchGuardError
from .._base.releases import FLX, Span
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG
from .._schema.documents import FLX_DOCUMENTS
from .._server.cluster import Cluster
from .._stores.flx_config import FlxConfig
from .classic import ClassicDocument
from .document import Document
from .flx import FlxDocument, LegacyConfig
from .indexed import IndexedConfig

_READS_SG_CONFIG = Span((FLX,), until=(FLX, 3))


def open_document(cluster: Cluster, name: str | None, must_be_known: bool = True) -> Document:
    if cluster.generation != FLX:
        if name not in (None, CLASSIC_DOCUMENT):
            raise SearchGuardError(f"The document {name} came with FLX. {cluster.describe()} has only sg_config.")
        return _classic_document(cluster)
    if name == CLASSIC_DOCUMENT and cluster.has_config_api and runs_on_sg_config(cluster):
        return LegacyConfig(cluster)
    if name is None or name == CLASSIC_DOCUMENT:
        raise SearchGuardError(f"FLX has no sg_config. Set document to one of {', '.join(FLX_DOCUMENTS)}.")
    cluster.require_config_api(f"The document {name}")
    document = FlxDocument(cluster, name)
    if must_be_known and not document.config.knows(name):
        raise SearchGuardError(f"This server has no document {name}. It needs a later FLX, or the Enterprise edition.")
    return document


def runs_on_sg_config(cluster: Cluster) -> bool:
    """FLX 1 and 2 go by a classic sg_config until they have an authc. An empty one is about to be told."""
    config = FlxConfig(cluster)
    return (
        cluster.surely_has(_READS_SG_CONFIG)
        if cluster.is_empty
        else config.knows(CONFIG) and not config.content("authc")
    )


def verbatim(document: Document) -> Document:
    """With its placeholders, and without the defaults that the management API fills in, where that can be had."""
    if document.cluster.has_index_access and not isinstance(document, IndexedConfig):
        indexed = IndexedConfig(document.cluster)
        return indexed if indexed.is_reachable else document
    return document


def _classic_document(cluster: Cluster) -> Document:
    if cluster.has_index_access:
        indexed = IndexedConfig(cluster)
        if cluster.is_empty or not cluster.has_management_api or indexed.is_unloaded:
            return indexed
    cluster.require_management_api()
    return ClassicDocument(cluster)
