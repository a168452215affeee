"""Replays what a real server was recorded to answer against the stand-in, and lists what differs."""
