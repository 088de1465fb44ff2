from lpcore.study import Study
from pages.common.state import Session


def test_a_session_starts_with_the_defaults_of_a_study(bills, turin):
    assert Session(bills, turin).study() == Study(bills, turin)
