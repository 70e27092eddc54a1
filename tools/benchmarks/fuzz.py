"""Build the libFuzzer targets in tests/fuzz with ASan and UBSan, and run them.

A target is linked with the core, and with any files that it names in a comment that begins
`sources:`. Its folder of seeds begins with the reference car's configuration, which is also
compiled in as `reference_config`.
"""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path

from cornu.config import compile_config
from cornu.vehicle import Vehicle

ROOT = Path(__file__).resolve().parents[2]
FIRMWARE = ROOT / "firmware"
TARGETS = sorted(path.stem for path in (ROOT / "tests/fuzz").glob("*.c"))
FLAGS = [
    *("-std=c99", "-O1", "-g", "-ffp-contract=off", "-fno-sanitize-recover=all"),
    *(f"-I{FIRMWARE / folder}" for folder in ("include", "core", "ports")),
]
SANITIZERS = "address,undefined,float-cast-overflow"


def build_core(folder: Path) -> None:
    """Compile what every target needs into `folder`."""
    config = compile_config(Vehicle())
    blob = folder / "reference_config.c"
    blob.write_text(
        f"const unsigned char reference_config[] = {{{', '.join(map(str, config))}}};\n"
        f"const unsigned reference_config_bytes = {len(config)};\n"
    )
    for source in [blob, *sorted((FIRMWARE / "core").rglob("*.c"))]:
        output = folder / f"{source.parent.name}-{source.stem}.o"
        command = ["clang", *FLAGS, f"-fsanitize=fuzzer-no-link,{SANITIZERS}", "-c", str(source)]
        subprocess.run([*command, "-o", str(output)], check=True)


def fuzz(target: str, folder: Path, seconds: int) -> subprocess.CompletedProcess[str]:
    """Link and run one target beside a built core. Findings and the corpus stay in `folder`."""
    source, program = ROOT / "tests/fuzz" / f"{target}.c", folder / target
    named = re.search(r"sources:(.*?)\*/", source.read_text(encoding="utf-8"), re.S)
    extras = [ROOT / name for name in named[1].split() if name != "*"] if named else []
    inputs = map(str, [source, *extras, *folder.glob("*.o")])
    link = ["clang", *FLAGS, f"-fsanitize=fuzzer,{SANITIZERS}", *inputs, "-lm", "-o", str(program)]
    subprocess.run(link, check=True)

    corpus = folder / f"{target}-corpus"
    corpus.mkdir(exist_ok=True)
    (corpus / "reference").write_bytes(compile_config(Vehicle()))
    for stored in (ROOT / "tests/fixtures").rglob("*.cfg"):
        shutil.copy(stored, corpus)
    options = [f"-max_total_time={seconds}", "-timeout=60", "-seed=1", "-len_control=0"]
    return subprocess.run([program, *options, corpus], cwd=folder, capture_output=True, text=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", default=TARGETS)
    parser.add_argument("--seconds", type=int, default=600)
    arguments = parser.parse_args()
    folder = ROOT / "build/fuzz"
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob("*.o"):
        stale.unlink()
    build_core(folder)
    findings = 0
    for target in arguments.targets:
        result = fuzz(target, folder, arguments.seconds)
        findings += bool(result.returncode)
        lines = result.stderr.splitlines()
        shown = lines[-60:] if result.returncode else [line for line in lines if "DONE" in line]
        print(f"{target}: {'FOUND SOMETHING' if result.returncode else 'nothing found'}")
        print(*shown, sep="\n", flush=True)
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main())
