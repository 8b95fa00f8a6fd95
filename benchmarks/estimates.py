"""Back-tests of learnt ranges on public estimates and actuals, through `consultplan learn`.

python benchmarks/estimates.py [backtest | typical]
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import SHARED, plan, print_machine, print_table

from consultplan.firm.estimates.typical import CHANCES, HOURS

DATA = SHARED / "public" / "estimates"


def read(name: str) -> pd.DataFrame:
    """Tasks with no end hold the worst overruns, so they stay, as known some time later."""
    rows = pd.read_csv(DATA / f"{name}.csv", parse_dates=["start", "end"], dtype={"task": str})
    wait = pd.to_timedelta(np.ceil(np.maximum(30, 2 * rows["actual"])), "D")
    rows["end"] = rows["end"].where(rows["end"].notna(), rows["start"] + wait)
    return rows.rename(columns={"kind": "skill"}).drop(columns="person")


def sets() -> dict[str, pd.DataFrame]:
    cesaw = read("cesaw")
    firms = {f"CESAW {firm}": rows for firm, rows in cesaw.groupby(cesaw["project"].str[0])}
    return {"SiP": read("sip"), **firms, "JOSSE": read("josse"), "Kitchenham": read("kitchenham")}


def learn(rows: pd.DataFrame, logs: bool) -> tuple[pd.DataFrame, pd.DataFrame, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        rows.to_csv(folder / "estimates.csv", index=False)
        text = "calendar: {unit: week, start: 2027-01-04}\nestimates: estimates.csv\n"
        text += f"timesheets: {DATA / 'cesaw-timesheets.csv'}\n" if logs else ""
        (folder / "firm.yaml").write_text(text)
        done = plan("learn", folder / "firm.yaml", out=folder / "out")
        if done.exit_code:
            raise SystemExit(done.stderr)
        scores, totals = (pd.read_csv(folder / "out" / f"{n}.csv") for n in ("backtest", "totals"))
        return scores, totals, done.seconds


def backtest() -> None:
    runs, totals = sets(), []
    hours = runs["SiP"][["estimate", "actual"]]
    repeats = {"SiP in days": runs["SiP"].assign(**(hours / 8)), "CESAW as one": read("cesaw")}

    def rows() -> Iterator[tuple[object, ...]]:
        for name, history in (runs | repeats).items():
            scores, own, seconds = learn(history, name.startswith("CESAW"))
            totals.extend([own] if name in runs else [])
            for row in scores.itertuples():
                held = (f"{share:.1%}" for share in (row.held_80, row.held_p85, row.rival_held_80))
                loss = f"{row.pinball_loss / row.rival_pinball_loss - 1:+.1%}"
                yield name, row.forecast, f"{row.cases:,}", *held, loss, f"{seconds:.1f}"

    header = "Set", "Forecast", "Cases", "80% held", "P85 held", "Rival's 80%", "Loss", "Seconds"
    print_table("Back-tests", header, rows())
    pooled = pd.concat(totals)
    groups = [*pooled.groupby("forecast"), ("both", pooled)]
    header = "Totals", "Cases", "80% held", "Loss, in hours", "Loss, each over its estimate"
    print_table("Pooled", header, (_pooled(*group) for group in groups))


def _pooled(name: str, rows: pd.DataFrame) -> tuple[object, ...]:
    held = rows["actual_hours"].between(rows["hours_p10"], rows["hours_p90"]).mean()
    ours, rival = rows["pinball_loss"], rows["rival_pinball_loss"]
    losses = ((ours / by).sum() / (rival / by).sum() - 1 for by in (1, rows["estimate_hours"]))
    return name, len(rows), f"{held:.1%}", *(f"{loss:+.1%}" for loss in losses)


def typical() -> None:
    """Each set with 50 tasks within a factor of 3 of a size has one vote on its percentiles."""
    histories = sets().values()
    for hours in HOURS:
        near = (rows[rows["estimate"].between(hours / 3, hours * 3)] for rows in histories)
        logs = [np.log(r["actual"] / r["estimate"]).quantile(CHANCES) for r in near if len(r) >= 50]
        print(tuple(float(f"{ratio:.2g}") for ratio in np.exp(np.mean(logs, axis=0))), len(logs))


if __name__ == "__main__":
    print_machine()
    for part in sys.argv[1:] or ["backtest"]:
        {"backtest": backtest, "typical": typical}[part]()
