"""Rebuild every shipped load model from the data in LPCORE_DATA: `python -m lpcore.training.rebuild`."""

import sys
from dataclasses import replace
from pathlib import Path

from lpcore.archive import pack
from lpcore.demand.model import SHIPPED_MODEL
from lpcore.demand.profiles import PROFILES_KIND, PROFILES_VERSION, SHIPPED_PROFILES
from lpcore.training import buildings, end_uses, spain, variability
from lpcore.training.datasets import business_cohorts, data_folder, home_cohorts
from lpcore.training.fitting import fit_model
from lpcore.training.pooling import fit_profiles
from lpcore.training.published import published_profiles

CREDIT = (
    "Fitted on: Low Carbon London (UK Power Networks, CC BY 4.0); Smart Grid Smart City (Australian Government, "
    "CC BY 3.0 AU); Building Data Genome (Miller and Meggers 2017, MIT); ARERA household means (via RSE, BSD-3); "
    "COFACTOR (SINTEF, Lien and others 2025, CC BY 4.0); ELMAS (Bellinguer and others 2023, CC BY 4.0); German sites "
    "(KIT and Tjaden 2021, via HiSim, CC BY 4.0); BDEW H25, G25, G0-G6 and L0-L2 (via demandlib, MIT); "
    f"Met Office MIDAS Open (via Cambridge EECi); {spain.CREDIT}."
)


def rebuild_load_model(folder: Path) -> None:
    """Write the shipped profiles and the model that rebuilds hours from bills."""
    cohorts = home_cohorts(folder) + business_cohorts(folder)
    profiles = fit_profiles(cohorts, published_profiles(folder))
    model = fit_model(cohorts, profiles, "The shipped model", progress=lambda _, step: print(step, file=sys.stderr))
    SHIPPED_PROFILES.write_bytes(pack(PROFILES_KIND, PROFILES_VERSION, profiles.arrays, {"credit": CREDIT}))
    SHIPPED_MODEL.write_bytes(replace(model, about={**model.about, "credit": CREDIT}).to_bytes())


def main() -> None:
    folder = data_folder()
    rebuild_load_model(folder)
    for paper in (variability, end_uses, buildings):
        print(f"Fitting {paper.__name__}", file=sys.stderr)
        paper.rebuild(folder)


if __name__ == "__main__":
    main()
