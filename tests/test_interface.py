"""What a release made public stays: names, arguments, attributes, commands and flags.

tests/formats/interface.json only ever grows. To add to it: python -m tests.test_interface
"""

import dataclasses
import inspect
import json
from pathlib import Path

import click
import pytest

import bae
import crosscheck
import nlie
from crosscheck.cli import main

RELEASED = Path(__file__).parent / "formats" / "interface.json"


def parts(thing):
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        names = [field.name for field in fields] + list(vars(thing))
        return sorted({name for name in names if not name.startswith("_")})
    return [
        name if parameter.kind > parameter.POSITIONAL_OR_KEYWORD else f"{place}: {name}"
        for place, (name, parameter) in enumerate(inspect.signature(thing).parameters.items())
    ]


def interface():
    found = {
        f"{package.__name__}.{name}": parts(getattr(package, name))
        for package in (bae, nlie, crosscheck)
        for name in package.__all__
    }
    context = click.Context(main)
    for name in main.list_commands(context):
        options = main.get_command(context, name).params
        found[f"qtm {name}"] = [flag for option in options for flag in option.opts]
    return found


@pytest.mark.parametrize(("name", "released"), json.loads(RELEASED.read_text("utf-8")).items())
def test_released_interface_is_kept(name, released):
    assert set(released) <= set(interface()[name])


if __name__ == "__main__":
    known = json.loads(RELEASED.read_text("utf-8"))
    for name, found in interface().items():
        known[name] = list(dict.fromkeys(known.get(name, []) + found))
    lines = (f" {json.dumps(name)}: {json.dumps(found)}" for name, found in known.items())
    RELEASED.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
