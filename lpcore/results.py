"""What a study gives: hourly, monthly and by-member tables, a summary, and notes on what to trust."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lpcore.community.bills import DETAILS, Bills
from lpcore.community.checks import challenge_notes
from lpcore.community.coverage import unbilled_share
from lpcore.community.local_bands import bills_at
from lpcore.community.members import completed
from lpcore.community.timeline import Timeline
from lpcore.demand.lighting import lighting_notes
from lpcore.demand.load import Load
from lpcore.notes import on_assumed, on_coverage, on_habits, on_keys, on_readings, on_settings
from lpcore.settings import Study, WithinHour
from lpcore.sharing.balance import Flows, credit_members, load_quantile, rescaled
from lpcore.sharing.ranges import Z_P90, joined, p10_p90, shared_covariance
from lpcore.solar.weather import Production, Weather

_ENERGIES = ("load", "production", "shared", "own_use", "surplus", "grid_import")


def _percent(part: Any, whole: Any) -> Any:
    return 100 * part / np.where(whole > 0, whole, np.inf)


@dataclass(frozen=True, eq=False)
class Results:
    """Energy is kWh. `weather` and `own_production` cover the study's hours; `by_plant_kwh` is (plants, hours).

    `settlement` is the study's own or else the country's, and None for the whole hour.
    """

    study: Study
    bills: Bills
    load: Load
    weather: Weather
    own_production: Production | None
    by_plant_kwh: np.ndarray
    flows: Flows
    settlement: WithinHour | None = None

    @property
    def timeline(self) -> Timeline:
        return self.load.timeline

    @cached_property
    def register(self) -> pd.DataFrame:
        """`Bills.members` for everybody in the load, added members included, and whether their use is `assumed`."""
        known = self.bills.members.reindex(self.load.members)
        added = pd.Series({member.name: member.kind for member in self.study.added_members}, dtype="str")
        known["kind"] = known["kind"].astype("str").fillna(added)
        table = completed(known[list(DETAILS)].assign(category=self.load.categories), known, self.bills.tariff.name)
        return table.assign(assumed=table.index.isin([*self.bills.assumed.index, *added.index]))

    @cached_property
    def hourly(self) -> pd.DataFrame:
        """Each energy by hour, the P10 and P90 of the real load, the tariff band, and `load_estimated_kwh`."""
        table = pd.DataFrame({f"{name}_kwh": getattr(self.flows, name) for name in _ENERGIES}, self.timeline.times)
        for percentile in (10, 90):
            table[f"load_kwh_p{percentile}"] = load_quantile(self.load.total, self.load.variance, percentile / 100)
        tariff = self.bills.tariff
        table["band"] = np.array(tariff.bands)[tariff.band_of(self.timeline.times)]
        share = _percent(self._estimated_kwh.sum(axis=0), self.timeline.monthly_sums(self.load.total)) / 100
        table["load_estimated_kwh"] = self.load.total * share[self.timeline.month]
        return table

    @cached_property
    def _unbilled(self) -> np.ndarray:
        """By member and month, the share of the days that neither a bill nor a full month of readings covers."""
        bills, load = self.bills, self.load
        share = pd.DataFrame(unbilled_share(bills), bills.members.index, bills.months)
        share = share.reindex(index=load.members, columns=self.timeline.months, fill_value=1.0)
        return share.to_numpy() * load.by_member(part.level_sd > 0 for part in load.parts)

    @cached_property
    def _estimated_kwh(self) -> np.ndarray:
        """By member and month, the load on those days."""
        if not self._unbilled.any():
            return self._unbilled
        hours, month = np.ones(len(self.timeline)), self.timeline.month
        return self._unbilled * self.load.by_member(
            part.reconstructed.weighted(hours, month) for part in self.load.parts
        )

    @cached_property
    def shared_covariance(self) -> np.ndarray:
        """The covariance of the months' errors in shared energy, kWh², given the production."""
        return shared_covariance(self.load, self.flows)

    def _totals(self, weights: np.ndarray) -> pd.DataFrame:
        """Sums over the months in each row of `weights`, with ranges and shares."""
        sums, flows = self.timeline.monthly_sums, self.flows
        table = pd.DataFrame({f"{name}_kwh": weights @ sums(getattr(flows, name)) for name in _ENERGIES})
        variance = np.einsum("am,mn,an->a", weights, self.shared_covariance, weights)
        ceiling = weights @ np.minimum(sums(flows.withdrawal), sums(flows.injection))
        table["shared_kwh_p10"], table["shared_kwh_p90"] = p10_p90(table["shared_kwh"].to_numpy(), variance, ceiling)
        table["production_shared_percent"] = _percent(table["shared_kwh"], table["production_kwh"])
        table["demand_covered_percent"] = _percent(table["shared_kwh"] + table["own_use_kwh"], table["load_kwh"])
        table["load_estimated_kwh"] = weights @ self._estimated_kwh.sum(axis=0)
        return table

    @cached_property
    def monthly(self) -> pd.DataFrame:
        """Totals by month (`YYYY-MM`)."""
        months = self.timeline.months
        return self._totals(np.eye(len(months))).set_index(months.strftime("%Y-%m"))

    @cached_property
    def year_weights(self) -> np.ndarray:
        """By month: weights that turn sums into those of one average year, once there are twelve months or more."""
        calendar = self.timeline.calendar_month
        return 1 / np.bincount(calendar)[calendar]

    @cached_property
    def yearly(self) -> dict[str, float] | None:
        """Totals of one average year, or None with fewer than twelve months."""
        return self._with_the_sun(self.year_weights, self._sun_in_a_year) if len(self.timeline.months) >= 12 else None

    @cached_property
    def members(self) -> pd.DataFrame:
        """Each member's load and shared energy. What is pooled is credited in proportion to each hour's withdrawal.

        Under fixed keys, `coefficient` is their share of all that is injected.
        """
        load, flows = self.load, self.flows
        table = load.categories.to_frame()
        table["load_kwh"] = load.weighted(np.ones(len(self.timeline)))
        table["shared_kwh"] = credit_members(load, flows, flows.shared)
        table["own_use_kwh"] = flows.own_use_by_member.sum().reindex(load.members, fill_value=0.0).astype(float)
        table["part_of_shared_percent"] = _percent(table["shared_kwh"], flows.shared.sum())
        table["demand_covered_percent"] = _percent(table["shared_kwh"] + table["own_use_kwh"], table["load_kwh"])
        table["estimated_months"] = (self._unbilled > 0).sum(axis=1)
        table["load_estimated_kwh"] = self._estimated_kwh.sum(axis=1)
        table["measured_hours"] = load.by_member(
            np.zeros(len(part.members), dtype=int) if part.measured is None else part.measured.sum(axis=1)
            for part in load.parts
        )
        table = table.join(self.register[["supply_point", "kind", "status"]])
        if keys := flows.keys:
            weight = flows.injection if flows.injection.any() else np.ones(len(self.timeline))
            table["coefficient"] = keys.values @ np.bincount(keys.cell, weight / weight.sum(), keys.values.shape[1])
        return table.join(self.register["assumed"])

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Totals over all months, and what they rest on. It can be written as JSON."""
        study, months = self.study, self.timeline.months
        dull, sunny = sorted(self._sun_in_the_period.sum(axis=1).tolist())
        return {
            **self._with_the_sun(np.ones(len(months)), self._sun_in_the_period),
            "shared_kwh_weather_p10": dull,
            "shared_kwh_weather_p90": sunny,
            "per_year": self.yearly,
            "members": len(self.load.members),
            "months": len(months),
            "first_month": str(months[0]),
            "last_month": str(months[-1]),
            "kwp": float(sum(plant.kwp for plant in study.plants)),
            "method": study.method,
            "settlement_minutes": study.settlement_minutes,
            "keys": study.keys_name,
            "tariff": self.bills.tariff.name,
            "country": study.site.country,
            "timezone": study.site.timezone,
            "weather": (self.own_production or self.weather).source,
            "weather_kind": "production" if self.own_production else self.weather.kind,
            "notes": list(self.notes),
        }

    @cached_property
    def _sun_in_a_year(self) -> np.ndarray:
        return self._shared_by_sun(self.weather.yearly_sd)

    @cached_property
    def _sun_in_the_period(self) -> np.ndarray:
        return self._sun_in_a_year if len(self.timeline.months) == 12 else self._shared_by_sun(self.weather.period_sd)

    def _shared_by_sun(self, sd: float) -> np.ndarray:
        """Shared kWh by month at the P10 and P90 of a production with this relative `sd`, shaped (2, months)."""
        step = 0.0 if self.own_production else min(Z_P90 * sd, 1)
        changed = (self.flows if step == 0 else rescaled(self.load, self.flows, 1 + side * step) for side in (-1, 1))
        return np.array([self.timeline.monthly_sums(flows.shared) for flows in changed])

    def _with_the_sun(self, weights: np.ndarray, by_sun: np.ndarray) -> dict[str, float]:
        """`_totals` for one row of `weights`, and the range that joins the load's error with the sun's."""
        totals = self._totals(weights[None]).iloc[0].to_dict()
        by_load = totals["shared_kwh_p10"], totals["shared_kwh_p90"]
        low, high = joined(totals["shared_kwh"], by_load, by_sun @ weights)
        return {**totals, "shared_kwh_overall_p10": low, "shared_kwh_overall_p90": high}

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before relying on these figures, in plain words."""
        study = self.study
        return (
            *challenge_notes(study.readings, study.bills, study.site.timezone),
            *bills_at(study.bills, study.site)[1],
            *(self.own_production or self.weather).notes,
            *lighting_notes(self.bills, study.site, self.timeline),
            *on_assumed(self.bills),
            *on_coverage(study, self.members),
            *on_habits(study, self.load, self.register["kind"]),
            *on_keys(study, self.members),
            *on_settings(study, self.settlement),
            *on_readings(study, self.members),
        )
