"""`cornu build`."""

import shutil

import pytest

from cornu.targets import toolchain
from cornu.targets.process import NATIVE


@pytest.mark.parametrize(
    ("target", "package"),
    [
        ("stm32f405", "gcc-arm-none-eabi libnewlib-arm-none-eabi"),
        ("ppc750", "gcc-powerpc-linux-gnu"),
        ("cortex-a15", "gcc-arm-linux-gnueabihf"),
        ("linux", "gcc"),
    ],
)
def test_a_missing_toolchain_is_named_by_its_package(cli, monkeypatch, tmp_path, target, package):
    monkeypatch.setenv("PATH", str(tmp_path))
    refusal = cli("build", target, "--out", tmp_path / "out")
    assert refusal.returncode == 2 and f"apt install {package}" in refusal.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("stm32", "did you mean stm32f405"),
        ("stm32f405 --bitrate 33333", "125000, 250000"),
        ("stm32f405 --crystal 0", "from 4 to 26"),
        ("stm32f405 --board feather", "did you mean feather-f405"),
        ("linux --bitrate 250000", "for stm32f405 only"),
    ],
)
def test_what_cannot_be_built_is_refused(cli, tmp_path, arguments, words):
    refusal = cli("build", *arguments.split(), "--out", tmp_path)
    assert refusal.returncode == 2 and words in refusal.stderr


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_objects_are_reused_until_a_source_a_header_or_a_flag_changes(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(toolchain, "FIRMWARE_DIR", tmp_path)
    source, header = tmp_path / "a.c", tmp_path / "a.h"
    source.write_text('#include "a.h"\nint a = A;\n')
    header.write_text("#define A 1\n")

    def stamp(*flags):
        (made,) = NATIVE.objects([source], *flags)
        return made, made.stat().st_ino

    stamps = [stamp(), stamp(), stamp("-DB")]
    for changed in (header, source):
        changed.write_text(changed.read_text() + "\n")
        stamps.append(stamp())
    assert stamps[0] == stamps[1] and len(set(stamps)) == 4
