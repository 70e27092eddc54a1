"""One good run, made once, for the tests of whatever shows a run."""

from functools import cache

import cornu_hil


@cache
def good_run():
    run = cornu_hil.run("parallel")
    assert run.verdict.passed, run.verdict
    return run
