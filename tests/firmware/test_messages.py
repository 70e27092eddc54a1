import cantools
import pytest

from codegen import messages
from cornu._core import lib
from cornu.ecu import names_of
from cornu.files.resources import DBC_DIR


def test_the_generated_layouts_are_those_of_the_dbc():
    for path, text in messages.sources().items():
        assert path.read_text() == text, "run: cd tools && python -m codegen.messages"


@pytest.mark.parametrize(
    ("message", "signal"), [("DriverCommand", "Planner"), ("DriverPrompt", "Gear")]
)
def test_the_enumerations_written_by_hand_match_the_dbc(message, signal):
    database = cantools.database.load_file(DBC_DIR / "cornu.dbc")
    choices = database.get_message_by_name(message).get_signal_by_name(signal).choices
    assert {number: str(name) for number, name in choices.items()} == names_of(signal.lower())


def test_the_firmware_has_the_version_of_the_package():
    from importlib.metadata import version

    parts = lib.CORNU_VERSION_MAJOR, lib.CORNU_VERSION_MINOR, lib.CORNU_VERSION_PATCH
    assert ".".join(map(str, parts)) == version("cornu")
