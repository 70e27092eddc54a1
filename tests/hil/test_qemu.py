"""Two whole machines under QEMU, each reached by the `bus` rig as a physical ECU would be."""

import os
import re
import shutil
import subprocess
import threading
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import pytest

import cornu_hil
from cornu.config import compile_config
from cornu.recordings import write_log
from cornu.targets import build
from cornu.vehicle import Vehicle
from support.real_time import SHORT_PARK, bus_rig, first_to_pass

pytestmark = [pytest.mark.targets, pytest.mark.wall_clock]

GUEST = Path(__file__).resolve().parents[2] / "build/guest"
MODULES = (
    "can can-raw can-dev slcan virtio_ring virtio virtio_pci_modern_dev virtio_pci_legacy_dev "
    "virtio_pci virtio_console"
)
INIT = f"""#!/busybox sh
/busybox mkdir -p /bin /dev
/busybox --install -s /bin
export PATH=/bin:/
mount -t devtmpfs none /dev
for module in {MODULES}; do insmod /$module.ko; done
slcand -F hvc0 sl0 &
until ifconfig sl0 txqueuelen 1000 up 2>/dev/null; do sleep 0.1; done
cornu-ecu --config cornu.cfg --can sl0 &
exec sh
"""
MOST_SECONDS = 400
HEADLESS = ["-accel", "tcg", "-nic", "none", "-display", "none", "-monitor", "none"]


# QEMU hands a serial port one byte at a time, which on a virtual host cannot carry the reference
# car's 350 frames a second. This car sends only what parking needs, at 25 Hz, and goes gently.
ROLES = Vehicle().inputs.model_dump(exclude_defaults=True)
MESSAGES = [
    "WheelPulses",
    "SteeringAngle",
    "EpasStatus",
    "GearStatus",
    "DriverSwitches",
    "Acceleration",
]
QUIET_CAR = Vehicle(
    inputs={role: ROLES[role] for role in ROLES if not role.startswith(("speed", "yaw"))},
    messages={name: {"period": 0.04} for name in MESSAGES},
    max_speed=0.5,
    max_steer_rate=0.2,
)
QUIET_PARK = replace(SHORT_PARK, vehicle=QUIET_CAR)


def read_until(machine, pattern):
    lines = []
    for line in machine.stdout:
        lines.append(line)
        if found := re.search(pattern, line):
            return found[0]
    pytest.fail(f"QEMU ended without saying {pattern}:\n{''.join(lines)}")


def favour(process):
    """A guest that the host leaves waiting looks like a bus that has gone quiet."""
    with suppress(OSError):
        os.setpriority(os.PRIO_PGRP, process.pid, -15)
        Path(f"/proc/{process.pid}/autogroup").write_text("-15")


def threads_of(process):
    return [int(task.name) for task in Path(f"/proc/{process.pid}/task").iterdir()]


def make_real_time(process):
    """Not for Linux: it spins on its console, and would starve the threads behind the pty."""
    with suppress(OSError):
        for thread in threads_of(process):
            os.sched_setscheduler(thread, os.SCHED_RR, os.sched_param(1))


@contextmanager
def machine_on_a_pty(*command, ready=None):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(
        command, text=True, bufsize=1, start_new_session=True, **pipes
    ) as machine:
        deadline = threading.Timer(MOST_SECONDS, machine.kill)
        deadline.start()
        try:
            port = read_until(machine, r"/dev/pts/\d+")
            if ready:
                read_until(machine, ready)
            favour(machine)
            yield machine, port
        finally:
            deadline.cancel()
            machine.kill()


def initramfs(folder):
    root = folder / "root"
    build("linux", compile_config(QUIET_CAR), root)
    for name in ["busybox", "slcand", *(f"{module}.ko" for module in MODULES.split())]:
        shutil.copy(GUEST / name, root)
    linked = subprocess.check_output(["ldd", root / "cornu-ecu", root / "slcand"], text=True)
    for library in set(re.findall(r"(/\S+) \(0x", linked)):
        (root / library[1:]).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(library, root / library[1:])
    (root / "init").write_text(INIT)
    (root / "init").chmod(0o755)
    subprocess.run(
        "find . | cpio -o -H newc --quiet >../root.cpio", shell=True, cwd=root, check=True
    )
    return folder / "root.cpio"


def test_the_stm32_image_boots_and_parks_over_slcan(tmp_path):
    build("stm32f405", compile_config(QUIET_CAR), tmp_path)
    board = "-M", "netduinoplus2", "-kernel", tmp_path / "cornu.elf", "-serial", "pty"
    with machine_on_a_pty("qemu-system-arm", *HEADLESS, *board) as (machine, port):
        make_real_time(machine)
        with bus_rig("slcan", port, threads_of(machine), QUIET_CAR) as rig:
            verdict = first_to_pass(lambda: cornu_hil.run(QUIET_PARK, rig=rig)).verdict
    assert verdict.outcome == "parked"


def test_the_daemon_parks_and_replays_on_a_kernels_socketcan_and_outlasts_its_loss(cli, tmp_path):
    if not (GUEST / "vmlinuz").exists():
        pytest.skip("needs a guest kernel; `make test-targets` fetches one")
    command = [
        *("qemu-system-x86_64", *HEADLESS, "-m", "256", "-vga", "none", "-no-reboot"),
        *("-kernel", GUEST / "vmlinuz", "-initrd", initramfs(tmp_path), "-serial", "stdio"),
        *("-append", "console=ttyS0 quiet panic=-1", "-chardev", "pty,id=s"),
        *("-device", "virtio-serial-pci", "-device", "virtconsole,chardev=s"),
    ]
    with machine_on_a_pty(*command, ready=r"sl0\s*$") as (guest, port):
        log = tmp_path / "bus.log"
        write_log(log, cornu_hil.run(QUIET_PARK).frames)
        with bus_rig("slcan", port, threads_of(guest), QUIET_CAR) as rig:
            parked = first_to_pass(lambda: cornu_hil.run(QUIET_PARK, rig=rig)).verdict
            replayed = first_to_pass(lambda: cornu_hil.replay(log, QUIET_CAR, rig=rig))
        assert parked.outcome == "parked"
        assert len(replayed.trace.commands) > 100

        guest.stdin.write("ifconfig sl0 down\n")
        read_until(guest, "sl0: bus lost")
        guest.stdin.write("ifconfig sl0 up\n")
        read_until(guest, "sl0: bus is back")
        assert cli("diagnose", "--channel", port).returncode == 0
