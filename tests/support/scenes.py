"""Small scenario files, as a person would type them."""

OPEN_GROUND = """
[start]
x = 0
y = 0

[goal]
x = 12
y = 0
"""


def write_scenario(folder, text, name="case.toml", encoding="utf-8"):
    path = folder / name
    path.write_text(text, encoding=encoding)
    return path
