# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whom the blocks keep from logging in."""

from __future__ import annotations

from typing import Iterator, Mapping, NamedTuple

from .._base.addresses import addresses_in, is_within, single_address
from .._entities.fields import Values
from .._entities.kinds import BLOCK
from .._patterns.logic import Truth, any_of, opposite
from .._patterns.patterns import Matcher, matches

BLOCK_TYPES = BLOCK.by_name["type"].choices


class Barrier(NamedTuple):
    block_type: str
    # None where the allow blocks of this type do not list the principal.
    block: str | None
    is_sure: bool

    def describe(self, who: str) -> str:
        if self.block is not None:
            return f"the block '{self.block}' catches {who}"
        return f"an allow block shuts out everybody it does not list, and none of type {self.block_type} lists {who}"


def barriers(
    blocks: Mapping[str, Values], block_type: str, who: str | None, match: Matcher = matches
) -> Iterator[Barrier]:
    """Each type is judged alone, over all its blocks. `who` is a name or an address, or None if it is not known."""

    def catches(value: str) -> Truth:
        if who is None:
            return None
        if block_type == "ip":
            return single_address(value) is not None and single_address(value) == addresses_in(who.partition("%")[0])
        return match(value, who) if block_type == "name" else is_within(who, value)

    allowed: list[Truth] = []
    for name, block in blocks.items():
        if block.get("type") != block_type or not block.get("verdict"):
            continue
        verdicts = [catches(value) for value in block.get("value", ())]
        if block["verdict"] == "allow":
            allowed += verdicts
        elif any_of(verdicts) is not False:
            yield Barrier(block_type, name, is_sure=any(verdicts))
    is_shut_out = opposite(any_of(allowed)) if allowed else False
    if is_shut_out is not False:
        yield Barrier(block_type, None, is_sure=bool(is_shut_out))
