import doctest

import qthunt
from paths import ROOT


def test_the_examples_in_the_manual():
    failed, tried = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False)
    assert (failed, tried > 10) == (0, True)


def test_every_public_name_is_there_when_asked_for():
    assert all(getattr(qthunt, name).__name__ == name for name in qthunt.__all__)
    assert {"Code", "StabilizerCode", "search", "results"} <= set(qthunt.__all__) <= set(dir(qthunt))
    assert qthunt.__version__[0].isdigit()
