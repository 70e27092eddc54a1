"""Write the C layouts and value tables of Cornu's own messages from dbc/cornu.dbc.

After changing the DBC: cd tools && python -m codegen.messages
"""

import re
from pathlib import Path

import cantools
from cantools.database.can import Database, Message, Signal

ROOT = Path(__file__).resolve().parents[2]
FIRST_ID = 0x600
STEP_MILLISECONDS = 10
DEFINED_ELSEWHERE = {"Gear", "Planner"}  # bus/roles.h and cornu/plan.h
BANNER = "/* Written by tools/codegen/messages.py from dbc/cornu.dbc. Do not edit. */"


def snake(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|-", "_", name).lower()


def enumeration(signal: Signal) -> list[str]:
    name = snake(signal.name)
    values = signal.choices.items() if signal.choices else ()
    members = [f"    CORNU_{name.upper()}_{snake(str(text)).upper()} = {n}," for n, text in values]
    return ["typedef enum {", *members, f"}} cornu_{name};", ""]


def declaration(message: Message) -> list[str]:
    name = snake(message.name)
    lines = [f"#define CORNU_ID_{name.upper()} 0x{message.frame_id:X}U"]
    if message.cycle_time:
        steps = message.cycle_time // STEP_MILLISECONDS
        lines.append(f"#define CORNU_STEPS_PER_{name.upper()} {steps}U")
    return [
        *lines,
        "typedef struct {",
        *(f"    cornu_signal {snake(signal.name)};" for signal in message.signals),
        f"}} cornu_{name}_layout;",
        f"extern const cornu_{name}_layout cornu_msg_{name};",
        "",
    ]


def definition(message: Message) -> list[str]:
    name = snake(message.name)
    signals = [
        f"    .{snake(signal.name)} = {{.start = {signal.start}U, .length = {signal.length}U, "
        f".is_signed = {str(signal.is_signed).lower()}, .scale = {float(signal.scale)}F}},"
        for signal in message.signals
    ]
    return [f"const cornu_{name}_layout cornu_msg_{name} = {{", *signals, "};", ""]


def sources() -> dict[Path, str]:
    """The text of each generated file."""
    database = cantools.database.load_file(ROOT / "dbc" / "cornu.dbc")
    assert isinstance(database, Database)
    messages = [message for message in database.messages if message.frame_id >= FIRST_ID]
    tables = {
        signal.name: signal
        for message in messages
        for signal in message.signals
        if signal.choices and signal.name not in DEFINED_ELSEWHERE
    }
    header = ["#ifndef CORNU_MESSAGES_H", "#define CORNU_MESSAGES_H", ""]
    header += ['#include "bus/signal.h"', ""]
    header += [line for signal in tables.values() for line in enumeration(signal)]
    header += [line for message in messages for line in declaration(message)]
    header += ["#endif", ""]
    source = ['#include "bus/messages.h"', ""]
    source += [line for message in messages for line in definition(message)]
    return {
        ROOT / "firmware/core/bus" / name: "\n".join([BANNER, "/* clang-format off */", *lines])
        for name, lines in (("messages.h", header), ("messages.c", source))
    }


if __name__ == "__main__":
    for path, text in sources().items():
        path.write_text(text, encoding="utf-8")
