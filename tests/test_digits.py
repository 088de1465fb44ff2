import pytest

from lpcore.digits import spaced
from lpcore.report.style import new_figure


@pytest.mark.parametrize(
    ("value", "spec", "shown"),
    [(54692.4, ".0f", "54_692"), (999, ".0f", "999"), (-1234567.25, ".2f", "-1_234_567.25"), (1200.5, "g", "1_200.5")],
)
def test_thousands_are_set_apart_by_a_space_that_does_not_break(value, spec, shown):
    assert spaced(value, spec) == shown.replace("_", "\N{NO-BREAK SPACE}")


def test_charts_write_numbers_the_same_way():
    assert new_figure(None, None).layout.separators == ".\N{NO-BREAK SPACE}"
