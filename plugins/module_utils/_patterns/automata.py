# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A tree as a deterministic automaton that is built while it runs. Nothing backtracks, so nothing can hang."""

from __future__ import annotations

from typing import FrozenSet, Iterable, NamedTuple, Tuple

from .syntax import ANY_TEXT, Chars, Choice, Lookahead, Repeat, Series, TooHard, Tree

MOST_NODES = 5000
MOST_THREADS = 400
# The two nodes that every automaton has: the end of the text, and "whatever follows".
_END, _REST = 0, 1

# What the lookaheads that a thread has passed still ask of the text: whether each state must accept or must not.
_Duties = FrozenSet[Tuple[bool, "State"]]
_Thread = Tuple[int, _Duties]
_NO_DUTIES: _Duties = frozenset()


class _Node(NamedTuple):
    following: list[int]
    chars: Chars | None = None
    lookahead: tuple[bool, int] | None = None


class State:
    """All the places in a pattern that one text can lead to."""

    def __init__(self, automaton: _Automaton, threads: frozenset[_Thread]) -> None:
        self._automaton = automaton
        self._threads = threads
        self._following: dict[str, State] = {}
        inner = {state for _node, duties in threads for _wanted, state in duties}
        own = (automaton.nodes[node].chars for node, _duties in threads)
        self.is_dead = not threads
        self.accepts_all = (_REST, _NO_DUTIES) in threads
        self.accepts: bool = any(
            node in (_END, _REST) and all(state.accepts == wanted for wanted, state in duties)
            for node, duties in threads
        )
        # Characters that none of these sets tells apart lead to the same state.
        self.charsets: frozenset[Chars] = frozenset(filter(None, own)).union(*(state.charsets for state in inner))
        self.size: int = sum(1 + len(duties) for _node, duties in threads) + sum(state.size for state in inner)
        if self.size > MOST_THREADS:
            raise TooHard

    def after(self, char: str) -> State:
        if char not in self._following:
            self._following[char] = self._automaton.state(self._moved(char))
        return self._following[char]

    def reads(self, text: str) -> bool:
        state = self
        for char in text:
            if state.is_dead or state.accepts_all:
                break
            state = state.after(char)
        return state.accepts

    def _moved(self, char: str) -> Iterable[_Thread]:
        for number, duties in self._threads:
            node = self._automaton.nodes[number]
            if number == _REST or (node.chars and node.chars.has(char)):
                left = _unsettled((wanted, state.after(char)) for wanted, state in duties)
                if left is not None:
                    yield node.following[0], left


def start_of(tree: Tree) -> State:
    automaton = _Automaton()
    return automaton.state([(automaton.add(tree, _END), _NO_DUTIES)])


class _Automaton:
    def __init__(self) -> None:
        self.nodes = [_Node([]), _Node([_REST])]
        self._states: dict[frozenset[_Thread], State] = {}
        self._lookaheads: dict[int, State] = {}
        self._work = 0

    def add(self, tree: Tree, then: int) -> int:
        """The node that reads the tree and goes on to `then`."""
        self._work += 1
        if self._work > MOST_NODES:
            raise TooHard
        if tree is ANY_TEXT and then in (_END, _REST):
            return _REST
        if isinstance(tree, Chars):
            return self._new(_Node([then], chars=tree))
        if isinstance(tree, Choice):
            return self._new(_Node([self.add(branch, then) for branch in tree.branches]))
        if isinstance(tree, Lookahead):
            return self._new(_Node([then], lookahead=(tree.wanted, self.add(tree.body, _REST))))
        if isinstance(tree, Series):
            for part in reversed(tree.parts):
                then = self.add(part, then)
            return then
        return self._add_repeat(tree, then)

    def state(self, threads: Iterable[_Thread]) -> State:
        """Follow every step that reads no character."""
        waiting, seen = list(threads), set()
        while waiting:
            thread = waiting.pop()
            if thread not in seen:
                seen.add(thread)
                waiting += self._free_steps(*thread)
            if len(seen) > MOST_NODES:
                raise TooHard
        resting = frozenset(thread for thread in seen if thread[0] in (_END, _REST) or self.nodes[thread[0]].chars)
        if resting not in self._states:
            self._states[resting] = State(self, resting)
        return self._states[resting]

    def _free_steps(self, number: int, duties: _Duties) -> list[_Thread]:
        node = self.nodes[number]
        if number == _REST or node.chars:
            return []
        if node.lookahead is None:
            return [(following, duties) for following in node.following]
        wanted, start = node.lookahead
        if start not in self._lookaheads:
            self._lookaheads[start] = self.state([(start, _NO_DUTIES)])
        left = _unsettled([*duties, (wanted, self._lookaheads[start])])
        return [] if left is None else [(node.following[0], left)]

    def _add_repeat(self, repeat: Repeat, then: int) -> int:
        start = then
        if repeat.most is None:
            start = self._new(_Node([then]))
            self.nodes[start].following.append(self.add(repeat.body, start))
        else:
            for _unused in range(repeat.most - repeat.least):
                start = self._new(_Node([self.add(repeat.body, start), then]))
        for _unused in range(repeat.least):
            start = self.add(repeat.body, start)
        return start

    def _new(self, node: _Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1


def _unsettled(duties: Iterable[tuple[bool, State]]) -> _Duties | None:
    """None if one of them can no longer be met."""
    left = set()
    for wanted, state in duties:
        if not (state.is_dead or state.accepts_all):
            left.add((wanted, state))
        elif state.accepts_all != wanted:
            return None
    return frozenset(left)
