"""Replay a folder of recordings against the stand-in. The exit status is 1 if any status or shape differs."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from tests.support.standin import DIALECTS, serve
from tools.replay import excerpts, gaps, shapes, weak
from tools.replay.player import Player
from tools.replay.recordings import Answer, Exchange, RecordingError, read_topics

_DIALECT_OF_FOLDER = {"sg7-53": "standin-53", "flx-1.6": "standin-flx1", "flx-4.1": "standin-flx4"}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.replay", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds one TOPIC.jsonl for each topic")
    parser.add_argument("--dialect", choices=DIALECTS, help=f"known for folders named {', '.join(_DIALECT_OF_FOLDER)}")
    options = parser.parse_args(arguments)
    try:
        topics = read_topics(options.folder)
    except RecordingError as error:
        parser.error(str(error))
    dialect = options.dialect or _DIALECT_OF_FOLDER.get(options.folder.resolve().name)
    if not dialect:
        parser.error(f"The name of {options.folder} does not tell the release. Give --dialect.")
    return 1 if _report(topics, dialect) else 0


def _report(topics: list[list[Exchange]], dialect: str) -> int:
    """Print what differs, and give the number of exchanges that do."""
    excused = []
    replayed = differing = 0
    for topic in topics:
        with serve(dialect) as server:  # each topic starts from the demo configuration
            player = Player(server)
            for exchange in topic:
                if reason := weak.excuse(exchange, dialect):
                    excused.append(f"{exchange}\n    {reason}")
                    continue
                replayed += 1
                if found := list(_replay(player, exchange)):
                    differing += 1
                    print(exchange, *found, sep="\n    ")
    if excused:
        print("Weak evidence, not counted:", *excused, sep="\n")
    print(f"{dialect}: {replayed} replayed, {differing} differing, {len(excused)} excused")
    return differing


def _replay(player: Player, exchange: Exchange) -> Iterator[str]:
    for step in gaps.steps_before(exchange):
        player.send(step)
    yield from _differences(exchange, player.play(exchange))


def _differences(exchange: Exchange, ours: Answer) -> Iterator[str]:
    if ours.status != exchange.answer.status:
        yield f"status: recorded {exchange.answer.status}, stand-in {ours.status}"
        return
    for name, value in exchange.answer.headers.items():
        if name not in ours.headers:
            yield f"header {name}: only recorded"
        elif name != "ETag" and ours.headers[name] != value:
            yield f"header {name}: recorded {value}, stand-in {ours.headers[name]}"
    recorded_body, our_body, partial = excerpts.comparable(exchange, ours.body)
    yield from shapes.differences(recorded_body, our_body, partial=partial)


if __name__ == "__main__":
    sys.exit(main())
