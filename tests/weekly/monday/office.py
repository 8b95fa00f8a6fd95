"""A firm of five, as files that change from one week to the next."""

import csv
import json
import re
from html import unescape

import pandas as pd

COST_RATES = {"Ana": 61.37, "Ben": 83.59, "Cy": 47.83, "Di": 52.91, "Ed": 74.23}
SKILLS = {"Ana": "Design", "Ben": "Design", "Cy": "Build", "Di": "Build", "Ed": "Build"}
MONDAYS = ["2027-01-04", "2027-01-11", "2027-01-18", "2027-01-25", "2027-02-01"]
BILL_RATES = {"Design": 150, "Build": 100}


def project(name, start, end, **more):
    return {"project": name, "start": start, "end": end, "billing": "time", **more}


def tables():
    """Audit ends in week 2, Mill starts in week 4, and the two deals need the same builders."""
    return {
        "people": [
            {"person": name, "fte": 1, "skills": SKILLS[name], "cost_rate": rate}
            for name, rate in COST_RATES.items()
        ],
        "skills": [
            {"skill": skill, "bill_rate": rate, "external_rate": 90}
            for skill, rate in BILL_RATES.items()
        ],
        "projects": [
            project("Audit", "2027-01-04", "2027-01-15", revenue=20_000),
            project("Bank", "2027-01-04", "2027-03-12", revenue=150_000),
            project("Mill", "2027-01-25", "2027-02-19", revenue=30_000),
            project("Port", "2027-02-01", "2027-02-26", revenue=30_000, win_probability=0.5),
            project("Zoo", "2027-02-08", "2027-02-26", revenue=9_000, win_probability=0.3),
        ],
        "demand": [
            {"project": "Audit", "skill": "Design", "hours": "40 hours a week"},
            {"project": "Bank", "skill": "Design", "hours": "32 hours a week"},
            {"project": "Bank", "skill": "Build", "hours": "40 hours a week"},
            {"project": "Mill", "skill": "Design", "hours": "24 hours a week"},
            {"project": "Port", "skill": "Build", "hours": "32 hours a week"},
            {"project": "Zoo", "skill": "Build", "hours": "16 hours a week"},
        ],
    }


def content(**parts):
    """The firm as an instance in memory, with few futures so that a plan is quick."""
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": MONDAYS[0], "periods": 8},
        "forecast": {"scenarios": 50},
        **tables(),
        **parts,
    }


class Office:
    """A folder with firm.yaml and a CSV file for each table."""

    def __init__(self, folder):
        self.folder, self.tables = folder, tables()
        self.instance = folder / "firm.yaml"

    def row(self, table, name):
        return next(row for row in self.tables[table] if name in row.values())

    def add(self, table, **row):
        self.tables.setdefault(table, []).append(row)

    def save(self):
        for name, rows in self.tables.items():
            with (self.folder / f"{name}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(dict.fromkeys(k for row in rows for k in row)))
                writer.writeheader()
                writer.writerows(rows)
        self.instance.write_text(json.dumps(content(**{n: f"{n}.csv" for n in self.tables})))


def table(folder, name):
    return pd.read_csv(folder / f"{name}.csv")


def summary(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def words(page):
    """What a reader sees of a page."""
    body = re.sub(r"(?s)<(style|svg|script).*?</\1>", "", page.read_text("utf-8"))
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", body)).split())


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
