"""The tables of files that people type: checked by pydantic, refused in one helpful line."""

import difflib
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from cornu.errors import InputError, excerpt

_IN_RADIANS = object()
Angle = Annotated[float, _IN_RADIANS]
"""Radians, or radians per some unit. A file may give it in degrees as `<key>_deg`."""

_PLAIN_WORDS = {
    "missing": "is missing",
    "finite_number": "must be a finite number",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "model_type": "must be a table",
    "dict_type": "must be a table",
    "tuple_type": "must be a list",
    "list_type": "must be a list",
}


def nearest(name: str, known: Iterable[str], count: int = 3) -> list[str]:
    """The known names most like `name`, whatever their case."""
    by_folded = {option.lower(): option for option in known}
    matches = difflib.get_close_matches(name[:100].lower(), by_folded, count)
    return [by_folded[match] for match in matches]


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: its nearest matches, or else the choices."""
    known = list(known)
    if matches := nearest(name, known):
        return f"did you mean {' or '.join(matches)}?"
    return f"choose from {', '.join(known[:24])}{', ...' if len(known) > 24 else ''}"


def fold_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    """The table with its own keys in lower case. Two that then clash are a ValueError."""
    folded: dict[str, Any] = {}
    for key, value in table.items():
        name = str(key).strip().lower()
        if name in folded:
            raise ValueError(f"key {name!r} is given twice, in different letter case; keep one")
        folded[name] = value
    return folded


class _Key(NamedTuple):
    is_angle: bool
    is_number: bool
    words: dict[str, str]  # the enum-like values, by their lower case


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) not in (dict, Mapping):
        for argument in get_args(annotation):
            yield from _parts(argument)


@cache
def _keys(model: type[BaseModel]) -> dict[str, _Key]:
    keys = {}
    for name, field in model.model_fields.items():
        parts = [*_parts(field.annotation), *field.metadata]
        words = [word for part in parts if get_origin(part) is Literal for word in get_args(part)]
        key = _Key(
            is_angle=any(part is _IN_RADIANS for part in parts),
            is_number=(float in parts or int in parts) and bool not in parts,
            words={word.lower(): word for word in words if isinstance(word, str)},
        )
        alias = field.validation_alias
        if isinstance(alias, str):
            keys[alias] = key
        if not isinstance(alias, str) or model.model_config.get("populate_by_name"):
            keys[name] = key
    return keys


def _radians(key: str, degrees: Any) -> Any:
    if isinstance(degrees, list | tuple):
        return [_radians(key, each) for each in degrees]
    if isinstance(degrees, bool) or not isinstance(degrees, int | float) or not abs(degrees) < 1e9:
        raise ValueError(f"{key} must be a finite number of degrees, not {_quote(degrees)}")
    return math.radians(degrees)


def _spelt_as_declared(value: Any, words: dict[str, str]) -> Any:
    if isinstance(value, list | tuple):
        return [_spelt_as_declared(item, words) for item in value]
    return words.get(value.strip().lower(), value) if isinstance(value, str) else value


class Table(BaseModel):
    """Keys and enum-like values in any case, angles in degrees too, and nothing unknown.

    The keys of a `dict` field are the user's own names, and stay as they were typed.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        keys = _keys(cls)
        angles = {f"{name}_deg": name for name, key in keys.items() if key.is_angle}
        given = fold_keys(table)
        result = {}
        for name, value in given.items():
            if name in angles:
                if angles[name] in given:
                    raise ValueError(f"both {angles[name]} and {name} are given; keep one")
                result[angles[name]] = _radians(name, value)
            elif name not in keys:
                raise ValueError(
                    f"unknown key {_quote(name)}; {suggestion(name, [*keys, *angles])}"
                )
            elif keys[name].is_number and isinstance(value, bool):
                raise ValueError(f"{name} must be a number, not {str(value).lower()}")
            else:
                words = keys[name].words
                result[name] = _spelt_as_declared(value, words) if words else value
        return result


Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], table: Any, source: object) -> Model:
    """Build `model` from a table; `source` names where the table came from in the error."""
    try:
        return model.model_validate(table)
    except ValidationError as error:
        # Of a union's branches, the one that got furthest is the one that the user meant.
        problems = error.errors(include_url=False)
        rivals = [problem for problem in problems if problem["loc"][:1] == problems[0]["loc"][:1]]
        best = max(rivals, key=lambda item: (item["type"] == "value_error", len(item["loc"])))
        raise InputError(f"{source}: {_describe(best)}") from error


def _describe(problem: ErrorDetails) -> str:
    place = ""
    for step in problem["loc"]:
        if isinstance(step, int):
            place += f"[{step + 1}]"
        elif "[" not in step and step not in ("str", "int", "float", "bool"):  # a union's branch
            place += f".{step}" if step.isprintable() else f".{step!r}"
    place = place.removeprefix(".")
    if problem["type"] == "value_error":
        cause = problem["msg"].removeprefix("Value error, ")
        return f"{place}: {cause}" if place else cause
    cause = _PLAIN_WORDS.get(problem["type"]) or problem["msg"].replace("Input should", "must")
    if not cause.startswith(("must", "is ")):
        return f"{place}: {cause[0].lower()}{cause[1:]}"
    given = "" if problem["type"] == "missing" else f", not {_quote(problem['input'])}"
    return f"{place} {cause}{given}".lstrip()


def _quote(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:60] + "..."


def one_of(what: str, name: str, known: Collection[str]) -> str:
    """The name as Cornu spells it."""
    spelt = name.strip().lower().replace("_", "-")
    if spelt not in known:
        raise InputError(f"there is no {what} {excerpt(name)}; {suggestion(spelt, known)}")
    return spelt
