"""Flash and diagnose the STM32F405 with udsoncan alone, by firmware/ports/diagnostics/README.md.

Usage: flash_with_udsoncan.py FOLDER INTERFACE CHANNEL
FOLDER is what `cornu build stm32f405` wrote.
"""

import struct
import sys
import time
import zlib
from pathlib import Path

import can
import isotp
from udsoncan import AsciiCodec, MemoryLocation
from udsoncan.client import Client
from udsoncan.connections import PythonIsoTpConnection

ERASE, CHECK = 0xFF00, 0x0202
SETTINGS = {
    "data_identifiers": {0xF197: AsciiCodec(9), 0xFD00: ">4BI?I2B"},
    "use_server_timing": False,  # the ECU's 50 ms leave no room for an adapter
    "request_timeout": None,
}


def download(client: Client, address: int, data: bytes, checksum: int) -> None:
    granted = client.request_download(MemoryLocation(address, len(data)))
    size = granted.service_data.max_length - 2
    for number, start in enumerate(range(0, len(data), size), start=1):
        client.transfer_data(number % 256, data[start : start + size])
    client.request_transfer_exit()
    client.start_routine(CHECK, checksum.to_bytes(4))


def flash(client: Client, folder: Path) -> None:
    application = (folder / "cornu.bin").read_bytes()[0x8000:]
    config = (folder / "cornu.cfg").read_bytes()
    (board,) = struct.unpack_from("<I", application, 0x1A0)
    client.change_session(2)
    client.start_routine(ERASE, struct.pack(">3I", 0xF405000A, len(application), board))
    download(client, 0x08008000, application, int.from_bytes(application[-4:], "little"))
    download(client, 0x08004000, config, zlib.crc32(config))
    client.ecu_reset(1)
    time.sleep(1)


def diagnose(client: Client) -> None:
    name = client.read_data_by_identifier_first(0xF197)
    *_, image, _, config, _, _ = client.read_data_by_identifier_first(0xFD00)
    print(f"{name}: application {image:08x}, configuration {config:08x}")
    for fault in client.get_dtc_by_status_mask(0x08).service_data.dtcs:
        print(f"fault {fault.id_iso()}")
    client.clear_dtc()


folder, interface, channel = sys.argv[1:]
address = isotp.Address(
    isotp.AddressingMode.NormalFixed_29bits, target_address=0xC0, source_address=0xF1
)
with (
    can.Bus(channel, interface, bitrate=500_000) as bus,
    Client(PythonIsoTpConnection(isotp.CanStack(bus, address=address)), SETTINGS) as client,
):
    flash(client, Path(folder))
    diagnose(client)
