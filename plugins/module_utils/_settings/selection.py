# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the form of a settings document for a cluster."""

from __future__ import annotations

from .._base.errors import SearchGuardError
from .._base.releases import FLX
from .._server.cluster import Cluster
from .classic import ClassicDocument
from .document import CLASSIC_DOCUMENT, FLX_DOCUMENTS, Document
from .flx import FlxDocument


def open_document(cluster: Cluster, name: str | None, must_be_known: bool = True) -> Document:
    if cluster.generation != FLX:
        if name not in (None, CLASSIC_DOCUMENT):
            raise SearchGuardError(f"The document {name} came with FLX. {cluster.describe()} has only sg_config.")
        cluster.require_management_api()
        return ClassicDocument(cluster, CLASSIC_DOCUMENT)
    if name is None or name == CLASSIC_DOCUMENT:
        raise SearchGuardError(f"FLX has no sg_config. Set document to one of {', '.join(FLX_DOCUMENTS)}.")
    cluster.require_config_api(f"The document {name}")
    document = FlxDocument(cluster, name)
    if must_be_known and not document.config.knows(name):
        raise SearchGuardError(f"This server has no document {name}. It needs a later FLX, or the Enterprise edition.")
    return document
