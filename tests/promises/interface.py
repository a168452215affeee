"""What a playbook can depend on, as one line for each fact. `python -m tests.promises.interface` prints them."""

import importlib
import json
import re
from pathlib import Path

import yaml

PACKAGE = "ansible_collections.sgops.searchguard"


def facts():
    root = Path(importlib.import_module(PACKAGE).__path__[0])
    for path in sorted(root.glob("plugins/modules/sg_*.py")):
        module = importlib.import_module(f"{PACKAGE}.plugins.modules.{path.stem}")
        connection = importlib.import_module(f"{PACKAGE}.plugins.modules.sg_cache_flush").OPERATION.argument_spec
        spec = module.OPERATION.argument_spec
        yield f"{path.stem} has the connection options: {connection.items() <= spec.items()}"
        yield from _options(path.stem, {name: option for name, option in spec.items() if name not in connection})
        yield from _returns(f"{path.stem} returns ", yaml.safe_load(getattr(module, "RETURN", "")) or {})
    yield from _options("connection", connection)
    role = yaml.safe_load((root / "roles/configure/meta/argument_specs.yml").read_text())
    yield from _options("role", role["argument_specs"]["main"]["options"])
    for path in sorted(root.glob("playbooks/*.yml")):
        for name in sorted(set(re.findall(r"(?<!\w)searchguard_\w+", _with_imports(path)))):
            yield f"playbook {path.stem} knows {name}"


def _options(owner, spec):
    for name, option in spec.items():
        kind = " of ".join(option[key] for key in ("type", "elements") if key in option)
        need = "required" if option.get("required") else f"default {json.dumps(option.get('default'))}"
        yield f"{owner}.{name}: {kind}, {need}"
        yield from (f"{owner}.{name} takes {choice}" for choice in option.get("choices", ()))
        yield from (f"{owner}.{name} reads {variable}" for variable in option.get("fallback", (None, ()))[1])
        yield from _options(f"{owner}.{name}", option.get("options", {}))


def _returns(prefix, documented):
    for name, value in documented.items():
        yield f"{prefix}{name}: {value['type']}"
        yield from _returns(f"{prefix}{name}.", value.get("contains", {}))


def _with_imports(path):
    """A playbook's text, with that of the task files and the role's parts that it uses."""
    text = path.read_text()
    parts = [path.parent / name for name in re.findall(r"(?:import_tasks:|-) (\S+\.yml)$", text, re.MULTILINE)]
    parts += [path.parents[2] / f"roles/configure/tasks/{name}.yml" for name in re.findall(r"tasks_from: (\w+)", text)]
    return "\n".join([text, *map(_with_imports, parts)])


if __name__ == "__main__":
    print("\n".join(facts()))
