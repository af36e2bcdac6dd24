import doctest
import pathlib


def test_the_guide_shows_real_output():
    guide = pathlib.Path(__file__).parents[2] / "docs" / "guide-python.md"
    result = doctest.testfile(str(guide), module_relative=False, encoding="utf-8")
    assert result.attempted > 10 and result.failed == 0
