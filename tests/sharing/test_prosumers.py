import pytest
from numpy.testing import assert_allclose

from lpcore.errors import InputError
from lpcore.solar.plant import Plant
from lpcore.study import Study, run_study

OWNER = "Casa Verde"


def withdrawal(results):
    """The owner's, by month and band."""
    kwh = results.load.select([OWNER]).total - results.flows.own_use_by_member[OWNER]
    return kwh.groupby([kwh.index.month, results.hourly["band"]]).sum().unstack()


def billed(bills):
    return bills.table[bills.table["member"] == OWNER].sort_values("month")[["F1", "F2", "F3"]]


@pytest.mark.parametrize("sizes", [[0], [3], [500], [2, 4]])
def test_the_owner_of_an_existing_plant_withdraws_exactly_their_bills(bills, turin, sizes):
    plants = [Plant(kwp, azimuth=180 - 90 * n, member=OWNER, existing=True) for n, kwp in enumerate(sizes)]
    results = run_study(Study(bills, turin, plants, "slp"))
    assert_allclose(withdrawal(results), billed(bills), rtol=1e-5)
    assert_allclose(results.flows.withdrawal.sum(), bills.table[bills.columns].sum(axis=None), rtol=1e-6)
    assert any("net of their existing plant" in note for note in results.notes)


def test_a_new_plant_is_subtracted_from_the_bills_once(bills, turin):
    results = run_study(Study(bills, turin, [Plant(3, member=OWNER)], "slp"))
    own_use = results.members.loc[OWNER, "own_use_kwh"]
    assert own_use > 100
    assert_allclose(withdrawal(results).sum(axis=None) + own_use, billed(bills).sum(axis=None), rtol=1e-6)


@pytest.mark.parametrize("existing", [False, True])
def test_a_lone_owner_has_nobody_to_share_with(bills, turin, existing):
    results = run_study(Study(bills.select([OWNER]), turin, [Plant(3, member=OWNER, existing=existing)], "slp"))
    assert results.summary["shared_kwh"] == pytest.approx(0, abs=1e-6)


def test_a_plant_behind_a_strangers_meter_is_refused(bills, turin):
    with pytest.raises(InputError, match="not a member"):
        run_study(Study(bills, turin, [Plant(3, member="nobody")], "slp"))
