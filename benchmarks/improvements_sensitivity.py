"""The sensitivity study of de Gouveia (2021, section 5) on Firm X, by each method."""

from collections.abc import Iterator

import pandas as pd
import yaml
from harness import ROOT, print_table

import consultplan

WIDER = {"z1": (50, 200), "z2": (100, 350), "z3": (100, 300), "z4": (50, 300)}
# Hours a month, wider spreads, and the shift in mean utilisation that the paper reports.
CASES = [
    (800, False, ""),
    (600, False, "27.32%"),
    (1600, False, "+2.52%"),
    (1600, True, "−5.25%"),
]
METHODS = {"scenario": {"scenarios": 252}, "quantile": {}, "joint": {}}


def firm_x(wider: bool) -> dict[str, object]:
    instance = yaml.safe_load((ROOT / "configs" / "firm-x.yaml").read_text("utf-8"))
    for table in ("people", "demand"):
        instance[table] = pd.read_csv(ROOT / "configs" / instance[table])
    if wider:
        instance["variables"] = {name: f"uniform{ends}" for name, ends in WIDER.items()}
    return instance


def rows() -> Iterator[list[object]]:
    base: dict[str, float] = {}
    for hours, wider, papers_shift in CASES:
        for method, more in METHODS.items():
            settings = {"method": method, "scale_capacity": hours / 800, **more}
            summary = consultplan.solve("schedule-improvements", firm_x(wider), **settings).summary
            utilisation = summary["mean_utilisation"]
            shift = utilisation / base.setdefault(method, utilisation) - 1
            yield [
                f"{hours:,} h{', wider' if wider else ''}",
                f"`{method}`",
                f"{summary['total_hours']:,.0f}",
                summary["periods_too_full"],
                f"{summary['overload_hours']:,.0f}",
                f"{summary['risk_any_period']:.1%}",
                f"{utilisation:.1%}",
                f"{shift:+.2%}".replace("-", "−") if shift else "",
                papers_shift if method == "scenario" else "",
            ]


if __name__ == "__main__":
    header = ["Capacity", "Method", "Hours", "Months too full", "d2", "Risk in any month"]
    print_table("Sensitivity on Firm X", [*header, "Utilisation", "Shift", "Paper's shift"], rows())
