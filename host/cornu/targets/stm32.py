"""The STM32F405's image: bootloader, configuration and application in one."""

import tempfile
import zlib
from pathlib import Path

from cornu.targets.boards import DEFAULT_BOARD, Board
from cornu.targets.image import MEMORY_MAP, first_record
from cornu.targets.process import CONFIG_NAME
from cornu.targets.toolchain import PORTS_DIR, Toolchain, core_sources, port_sources

CORTEX_M4 = Toolchain(
    "arm-none-eabi-",
    "gcc-arm-none-eabi libnewlib-arm-none-eabi",
    (
        *("-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"),
        *("-g", "-ffunction-sections", "-fdata-sections", "--specs=nano.specs"),
        "-DCORNU_WITHOUT_TWO_STEP",  # its tables alone are larger than the flash
    ),
)

_LINKING = ("-nostartfiles", "-Wl,--gc-sections,--nmagic", f"-T{PORTS_DIR}/stm32f405/image.ld")
_EITHER = ("drivers/*.c", "board.c", "image.c", "store.c", "../diagnostics/*.c", "../slcan/*.c")
_OWN = {"BOOTLOADER": ("bootloader.c", "programming.c"), "APPLICATION": ("application.c",)}


def build_image(config: bytes, out: Path, board: Board = DEFAULT_BOARD) -> None:
    """`cornu.*` is everything; `bootloader.*` is the least that a board needs to be flashed."""
    bootloader = _link("BOOTLOADER", board, out / "bootloader.elf")
    with tempfile.TemporaryDirectory() as scratch:
        ahead = Path(scratch, "ahead.s")
        ahead.write_text(
            _section(".bootloader", bootloader) + _section(".configuration", first_record(config))
        )
        _link("APPLICATION", board, out / "cornu.elf", ahead)
    for name in ("bootloader", "cornu"):
        CORTEX_M4.run("objcopy", "-O", "ihex", out / f"{name}.elf", out / f"{name}.hex")
    (out / CONFIG_NAME).write_bytes(config)


def _section(name: str, content: bytes) -> str:
    return f'.section {name}, "a"\n.byte {",".join(map(str, content))}\n'


def _core_objects() -> list[Path]:
    """Flash is scarce, so only the inner loops are compiled for speed."""
    inner = {"geometry", "leg", "beam", "kalman"}
    hot = [source for source in core_sources() if {source.parent.name, source.stem} & inner]
    rest = [source for source in core_sources() if source not in hot]
    return CORTEX_M4.objects(hot, "-O3") + CORTEX_M4.objects(rest, "-Os")


def _link(program: str, board: Board, elf: Path, *ahead: Path) -> bytes:
    """Write `elf` and the raw image beside it, and return the latter."""
    sources = port_sources(*(f"stm32f405/{pattern}" for pattern in _EITHER + _OWN[program]))
    facts = {
        "BITRATE": board.bitrate,
        "CRYSTAL_MHZ": board.crystal_mhz,
        "USART": board.uart,
        "BUSES": board.buses,
        "BOARD": board.code,
    }
    settings = (f"-DCORNU_{name}={value}U" for name, value in facts.items())
    objects = _core_objects() + CORTEX_M4.objects(sources, "-Os", *settings)
    symbols = MEMORY_MAP | {
        "IMAGE_ADDRESS": MEMORY_MAP[f"{program}_ADDRESS"],
        "IMAGE_BYTES": MEMORY_MAP[f"{program}_BYTES"],
        "IMAGE_VARIABLES": MEMORY_MAP[f"{program}_VARIABLES"],
        "IMAGE_TARGET": MEMORY_MAP[f"TARGET_{program}"],
    }

    def link(checksum: int, *extra: Path) -> bytes:
        values = symbols | {"IMAGE_CHECKSUM": checksum}
        defines = [f"-Wl,--defsym={name}={value}" for name, value in values.items()]
        CORTEX_M4.gcc(*defines, *_LINKING, *objects, *extra, "-o", elf)
        CORTEX_M4.run("objcopy", "-O", "binary", "--gap-fill=0xFF", elf, elf.with_suffix(".bin"))
        return elf.with_suffix(".bin").read_bytes()

    return link(zlib.crc32(link(0)[:-4]), *ahead)
