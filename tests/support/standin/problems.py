"""Validation errors. Each attribute's path has a list of them, and they quote the value that was refused."""

import json

from tests.support.standin.wire import standard


def problem(text, **facts):
    return [{"error": text, **facts}]


MISSING = problem("Required attribute is missing")


def invalid_value(value, expected):
    return problem("Invalid value", value=value, expected=expected)


def unsupported(value):
    return problem("Unsupported attribute", value=value if isinstance(value, str) else json.dumps(value))


def summary(problems):
    errors = [(path, one["error"]) for path, found in problems.items() for one in found]
    if len(errors) > 1:
        return f"{len(errors)} errors; see detail."
    [(path, text)] = errors
    return text if path == "_" else f"'{path}': {text}"


def invalid(problems):
    """FLX's answer to {path: errors}."""
    return standard(400, error={"message": summary(problems), "details": problems})
