"""What the server does to single values: patterns, addresses, passwords and dotted keys."""

import ipaddress
import re

import bcrypt


def as_list(value):
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def wildcard(pattern, text):
    return re.fullmatch(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), text, re.DOTALL) is not None


def matches(patterns, text):
    """Whether `text` fits one of the wildcards or /regular expressions/."""
    for pattern in map(str, as_list(patterns)):
        if len(pattern) > 1 and pattern[0] == pattern[-1] == "/":
            try:
                if re.fullmatch(pattern[1:-1], text):
                    return True
            except re.error:
                continue
        elif wildcard(pattern, text):
            return True
    return False


def compiles(pattern):
    """Whether the server can use the pattern. Unlike Python, Java has no {,2}."""
    if not (pattern.startswith("/") and pattern.endswith("/")):
        return True
    try:
        re.compile(pattern[1:-1])
    except re.error:
        return False
    return pattern != "/" and "{," not in pattern


def is_network(text):
    try:
        return bool(_has_ranges(str(text)) or ipaddress.ip_interface(str(text)))
    except ValueError:
        return False


def _has_ranges(text):
    return re.fullmatch(r"[0-9.*-]+", text) and re.search(r"[*-]", text)


def in_networks(networks, address):
    return any(_in_network(str(text), address) for text in as_list(networks))


def _in_network(text, address):
    if _has_ranges(text):
        ranges = [part.replace("*", "0-255").split("-") for part in text.split(".")]
        return all(
            int(one[0]) <= int(part) <= int(one[-1]) for one, part in zip(ranges, address.split("."), strict=False)
        )
    if not is_network(text):
        return False
    interface = ipaddress.ip_interface(text)
    is_whole = interface.ip == interface.network.network_address and "/0." not in text
    return ipaddress.ip_address(address) in (interface.network if is_whole else [interface.ip])


def hash_password(password):
    return "$2y" + bcrypt.hashpw(password.encode()[:72], bcrypt.gensalt(4)).decode()[3:]


def check_password(password, hashed):
    if not password or not re.fullmatch(r"\$2[aby]\$\d\d\$[./A-Za-z0-9]{53}", hashed or ""):
        return False
    try:
        return bcrypt.checkpw(password.encode()[:72], hashed.encode())
    except ValueError:
        return False


def with_hash(user, *, trim=False):
    """The user with its password turned into a hash."""
    user = dict(user)
    password = user.pop("password", None)
    if password:
        user["hash"] = hash_password(str(password).strip() if trim else str(password))
    return user


def nest(value):
    """Turn {"a.b": 1} into {"a": {"b": 1}}, at every depth."""
    if isinstance(value, list):
        return [nest(item) for item in value]
    if not isinstance(value, dict):
        return value
    result = {}
    for key, item in value.items():
        head, dot, rest = key.partition(".")
        item = nest({rest: item} if dot else item)
        result[head] = _merge(result.get(head), item)
    return result


def _merge(old, new):
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merge(old.get(key), item) for key, item in new.items()}
    return new
