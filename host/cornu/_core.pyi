"""The C core, as built by tools/codegen/binding.py."""

from typing import Any

ffi: Any
lib: Any
