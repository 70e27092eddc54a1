"""Write the C source of the extension `cornu._core`, with declarations read from the headers.

Usage: binding.py COMPILER FIRMWARE_DIR OUTPUT
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import cffi
from pycparser import c_ast, c_generator, c_parser

# cffi knows these types itself; pycparser only has to be told that they are types.
STANDARD_TYPES = ["bool", "size_t", "uintptr_t"] + [
    f"{sign}int{bits}_t" for sign in ("", "u") for bits in (8, 16, 32, 64)
]
STANDARD_HEADERS = ["float.h", "math.h", "stdbool.h", "stddef.h", "stdint.h", "string.h"]
NUMERIC_MACRO = re.compile(r"^#define (CORNU_\w+) +\(?-?(\d[\w.+-]*)\)?\s*(?:/[*/].*)?$", re.M)


def preprocess(compiler: str, source: str, include_dirs: list[Path]) -> str:
    """Expand the project's headers, with the standard ones left empty."""
    is_microsoft = Path(compiler).stem.lower().endswith("cl")  # cl, clang-cl
    options = ["/nologo", "/EP", "/X"] if is_microsoft else ["-E", "-P", "-nostdinc"]
    with tempfile.TemporaryDirectory() as scratch:
        for name in STANDARD_HEADERS:
            Path(scratch, name).touch()
        Path(scratch, "headers.c").write_text(source, encoding="utf-8")
        includes = [f"-I{folder}" for folder in (scratch, *include_dirs)]
        command = [compiler, *options, *includes, "headers.c"]
        return subprocess.check_output(command, cwd=scratch, encoding="utf-8")


def declarations(expanded: str) -> str:
    """Every type and function, with inline functions reduced to their prototypes."""
    prelude = "".join(f"typedef int {name};" for name in STANDARD_TYPES)
    lines = []
    for node in c_parser.CParser().parse(prelude + expanded).ext[len(STANDARD_TYPES) :]:
        if isinstance(node, c_ast.FuncDef):
            node = node.decl
            node.storage, node.funcspec = [], []
        lines.append(c_generator.CGenerator().visit(node) + ";")
    return "\n".join(lines)


def constants(headers: list[Path]) -> str:
    """Every `CORNU_` macro that is a plain number."""
    return "\n".join(
        f"static const float {name};" if "." in value else f"#define {name} ..."
        for header in headers
        for name, value in NUMERIC_MACRO.findall(header.read_text(encoding="utf-8"))
    )


def main(compiler: str, firmware: Path, output: str) -> None:
    include_dirs = [firmware / "include", firmware / "core"]
    headers = {
        header: header.relative_to(folder).as_posix()
        for folder in include_dirs
        for header in sorted(folder.rglob("*.h"))
    }
    source = "".join(f'#include "{name}"\n' for name in headers.values())
    ffi = cffi.FFI()
    ffi.cdef(declarations(preprocess(compiler, source, include_dirs)))
    ffi.cdef(constants(list(headers)))
    ffi.set_source("cornu._core", source)
    ffi.emit_c_code(output)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]).resolve(), sys.argv[3])
