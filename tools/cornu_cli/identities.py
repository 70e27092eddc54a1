"""An ECU's identity, as `cornu flash` and `cornu diagnose` print it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cornu.targets.uds.tester import Identity


def describe(identity: "Identity") -> str:
    rows = {"ECU": f"{identity.port}, Cornu {identity.version}"}
    if identity.image_checksum:
        rows["application"] = f"{identity.image_checksum:08x}"
    if identity.in_bootloader:
        rows.setdefault("application", "none; write one with `cornu flash IMAGE`")
        rows["state"] = "in the bootloader"
    else:
        rows["configuration"] = (
            "none, so it stays passive; write one with `cornu flash --vehicle V`"
            if identity.config_checksum is None
            else f"{identity.config_checksum:08x}"
        )
        rows["state"] = f"{identity.state} ({identity.reason})".removesuffix(" (none)")
    return "\n".join(f"{label:<15}{text}" for label, text in rows.items())
