# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the form of a settings document for a cluster."""

from __future__ import annotations

from .._base.errors import SearchGuardError
from .._base.placeholders import has_env
from .._base.releases import FLX
from .._entities.fields import Values
from .._server.cluster import Cluster
from .classic import ClassicDocument
from .document import CLASSIC_DOCUMENT, FLX_DOCUMENTS, Document
from .flx import FlxDocument
from .indexed import IndexedConfig


def open_document(cluster: Cluster, name: str | None, must_be_known: bool = True) -> Document:
    if cluster.generation != FLX:
        if name not in (None, CLASSIC_DOCUMENT):
            raise SearchGuardError(f"The document {name} came with FLX. {cluster.describe()} has only sg_config.")
        return _classic_document(cluster)
    if name is None or name == CLASSIC_DOCUMENT:
        raise SearchGuardError(f"FLX has no sg_config. Set document to one of {', '.join(FLX_DOCUMENTS)}.")
    cluster.require_config_api(f"The document {name}")
    document = FlxDocument(cluster, name)
    if must_be_known and not document.config.knows(name):
        raise SearchGuardError(f"This server has no document {name}. It needs a later FLX, or the Enterprise edition.")
    return document


def best_form(document: Document, wanted: Values) -> Document:
    """The document in Search Guard's own index, where the management API cannot compare or write what is wanted."""
    indexed = document if isinstance(document, IndexedConfig) else verbatim(document)
    if indexed is document or has_env(wanted):
        return indexed
    if document.holds(wanted):
        return document
    # The API would store what it has made of the placeholders that are there.
    return indexed if has_env(indexed.content) or not ClassicDocument(document.cluster).has_route() else document


def verbatim(document: Document) -> Document:
    """With its placeholders, and without the defaults that the management API fills in, where that can be had."""
    if document.cluster.has_index_access:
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
