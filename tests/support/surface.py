"""What a release offers to programs, as plain data, and what a later one may not do to it.

To record a release, run this file in its checkout with its `python -P`: it prints the JSON.
"""

import dataclasses
import inspect
import json
import pkgutil
import re
from pathlib import Path

import cantools
import typer

import cornu
import cornu_hil
from cornu_cli.main import app

# Outside `__all__`, but named in the manual.
DOCUMENTED = [
    "cornu.config.compile_config",
    "cornu.ecu.Ecu",
    "cornu.two_step_tables.two_step_tables",
    "cornu_hil.pytest_plugin.BenchFixture",
]
MAY_GROW = ("memory_bytes",)  # a default that follows the core's size
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
REQUIRED = "required"


def describe(checkout):
    return {
        "python": _python(),
        "commands": _commands(),
        "messages": _messages(checkout / "dbc" / "cornu.dbc"),
        "names": _names(checkout),
    }


def _python():
    names = [f"{each.__name__}.{name}" for each in (cornu, cornu_hil) for name in each.__all__]
    things = {name: pkgutil.resolve_name(name) for name in names + DOCUMENTED}
    path = cornu.plan("parallel").path
    ecu = things["cornu.ecu.Ecu"](things["cornu.config.compile_config"](cornu.Vehicle()))
    handed_out = {
        "Plan.path": type(path),
        "Plan.path.sample()": type(path.sample()),
        "Run.truth": next(f.type for f in dataclasses.fields(cornu_hil.Run) if f.name == "truth"),
        "Ecu.summary()": type(ecu.summary()),
    }
    surface = {}
    for name, thing in (things | handed_out).items():
        surface[name] = {"parameters": _parameters(thing)} if name in things else {}
        if inspect.isclass(thing):
            surface[name] |= _class_facts(thing)
            surface |= {
                f"{name}.{key}": {"parameters": _parameters(member)}
                for key, member in _members(thing).items()
                if inspect.isroutine(member) and callable(member)
            }
    return surface


def _members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("cornu")]
    keys = {key for base in own for key in (*vars(base), *inspect.get_annotations(base))}
    wanted = (key for key in keys if not key.startswith(("_", "model_")) or key == "__len__")
    return {key: getattr(kind, key, None) for key in sorted(wanted)}


def _class_facts(kind):
    bases = [base.__name__ for base in kind.__mro__[1:] if issubclass(base, Exception)]
    unpacks_to = getattr(kind, "_fields", ())
    return {"members": list(_members(kind)), "bases": bases, "unpacks_to": " ".join(unpacks_to)}


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception without an __init__ of its own
        return []
    return [[each.name, each.kind.name, _default(each)] for each in parameters]


def _default(parameter):
    if parameter.kind.name.startswith("VAR_"):
        return "optional"
    if parameter.default is parameter.empty:
        return REQUIRED
    is_plain = isinstance(parameter.default, bool | int | float | str | None)
    return repr(parameter.default) if is_plain and parameter.name not in MAY_GROW else "optional"


def _commands():
    root = typer.main.get_command(app)
    return {
        name: {"parameters": [row for each in command.params for row in _command_rows(each)]}
        for name, command in ({"cornu": root} | root.commands).items()
    }


def _command_rows(parameter):
    default = REQUIRED if parameter.required else repr(parameter.default and str(parameter.default))
    if parameter.param_type_name == "argument":
        return [["many" if parameter.nargs < 0 else "one", "POSITIONAL_ONLY", default]]
    kind = "flag" if parameter.is_flag else "repeated" if parameter.multiple else "value"
    return [[flag, kind, default] for flag in (*parameter.opts, *parameter.secondary_opts)]


def _messages(dbc):
    surface = {}
    for message in cantools.database.load_file(dbc).messages:
        layout = f"id {message.frame_id:#x}, {message.length} bytes, every {message.cycle_time} ms"
        surface[message.name] = {"layout": layout}
        for signal in message.signals:
            sign = "-" if signal.is_signed else "+"
            surface[f"{message.name}.{signal.name}"] = {
                "layout": f"{signal.start}|{signal.length} {signal.byte_order}{sign}"
                f" ({signal.scale},{signal.offset}) {signal.unit} {signal.multiplexer_ids}",
                "values": [f"{raw} {name}" for raw, name in (signal.choices or {}).items()],
            }
    return surface


def _names(checkout):
    """Those that a user may type."""
    plugin = (checkout / "hil/cornu_hil/pytest_plugin.py").read_text(encoding="utf-8")
    names = {
        "scenarios": [file.stem for file in checkout.glob("host/cornu/**/builtin/*.toml")],
        "vehicles": [file.stem for file in checkout.glob("dbc/*.toml")],
        "faults": inspect.getmodule(cornu_hil.Fault).KINDS,
        "rigs": pkgutil.resolve_name("cornu_hil.rigs.registry").RIGS,
        "pytest options": re.findall(r'add\("(--[\w-]+)"', plugin),
    }
    return {kind: {"values": sorted(values)} for kind, values in names.items()}


def breaks(old, new):
    """Every way in which one part of the surface fails a program written for the old one."""
    for name, facts in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        for key, before in facts.items():
            now = new[name][key]
            if key == "parameters":
                yield from (f"{name}: {cause}" for cause in _broken_calls(before, now))
            elif isinstance(before, list):
                yield from (f"{name} lacks {each}" for each in before if each not in now)
            elif before and now != before:
                yield f"{name}: {key} was {before}, and is {now}"


def _broken_calls(before, now):
    for index, (name, kind, default) in enumerate(before):
        candidates = now[index : index + 1] if kind in POSITIONAL else now
        match = next((row for row in candidates if row[0] == name), None)
        if match is None:
            yield f"{name} is gone or has moved"
        elif match[1] != kind and (kind, match[1]) not in {
            ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD"),
            ("value", "repeated"),
        }:
            yield f"{name} was {kind}, and is {match[1]}"
        elif default not in (REQUIRED, match[2]):
            yield f"the default of {name} was {default}, and is {match[2]}"
    required = [row[0] for row in before if row[2] == REQUIRED]
    for name in (row[0] for row in now if row[2] == REQUIRED):
        if name in required:
            required.remove(name)
        else:
            yield f"{name} is now required"


if __name__ == "__main__":
    parts = describe(Path.cwd()).items()
    texts = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(facts)}" for name, facts in rows.items())
        + "\n}"
        for part, rows in parts
    ]
    print("{" + ",\n".join(texts) + "}")
