import shutil

import pytest

from benchmarks import fuzz

pytestmark = pytest.mark.targets


@pytest.fixture(scope="module")
def built_core(tmp_path_factory):
    if not shutil.which("clang"):
        pytest.skip("needs clang with libFuzzer")
    folder = tmp_path_factory.mktemp("fuzz")
    fuzz.build_core(folder)
    return folder


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_a_few_seconds_of_fuzzing_find_nothing(built_core, target):
    result = fuzz.fuzz(target, built_core, seconds=4)
    assert result.returncode == 0, result.stderr[-4000:]
    assert "NEW" in result.stderr
