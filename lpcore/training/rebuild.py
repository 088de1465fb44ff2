"""Rebuild every shipped load model from the data in LPCORE_DATA: `python -m lpcore.training.rebuild`."""

import sys
from dataclasses import replace

from lpcore.archive import pack
from lpcore.demand.model import SHIPPED_MODEL
from lpcore.demand.profiles import PROFILES_KIND, PROFILES_VERSION, SHIPPED_PROFILES
from lpcore.training import buildings, end_uses, variability
from lpcore.training.datasets import building_cohorts, data_folder, home_cohorts
from lpcore.training.fitting import fit_model
from lpcore.training.pooling import fit_profiles
from lpcore.training.published import arera_profiles, bdew_profiles

CREDIT = (
    "Fitted on: Low Carbon London (UK Power Networks, CC BY 4.0); Smart Grid Smart City (Australian Government, "
    "CC BY 3.0 AU); Building Data Genome (Miller and Meggers 2017, MIT); ARERA household means (via RSE, BSD-3); "
    "BDEW H25 and G25 (via demandlib, MIT); Met Office MIDAS Open (via Cambridge EECi)."
)


def main() -> None:
    folder = data_folder()
    cohorts = home_cohorts(folder) + building_cohorts(folder)
    profiles = fit_profiles(cohorts, arera_profiles(folder) | bdew_profiles())
    model = fit_model(cohorts, profiles, "The shipped model", progress=lambda _, step: print(step, file=sys.stderr))
    SHIPPED_PROFILES.write_bytes(pack(PROFILES_KIND, PROFILES_VERSION, profiles.arrays, {"credit": CREDIT}))
    SHIPPED_MODEL.write_bytes(replace(model, about={**model.about, "credit": CREDIT}).to_bytes())
    for paper in (variability, end_uses, buildings):
        print(f"Fitting {paper.__name__}", file=sys.stderr)
        paper.rebuild(folder)


if __name__ == "__main__":
    main()
