# ruff: noqa: E501
import jsonschema
import pytest
import yaml

import consultplan
from consultplan.errors import InputError
from consultplan.intake.schema import Need
from consultplan.tools.json_schema import json_schema

GOOD = """
assign-staff: {objective: Balance}
people: [{Person: A, Hours per week: 4 days a week, cost_rate: n/a}]
people: [A, B]
variables:
calendar:
{people: [{Name: A}], columns: {people: {person: Name}}}
people: {file: [{Name: A}], columns: {person: Name}}
{format: 2, working_week: 37.5, lead_time: 3 weeks, grade_reach: 0, timezone: UTC, encoding: cp1250}
holidays: {Leeds: [GB-ENG], Bonn: DE-NW}
projects: [p.csv, {path: p.csv, where: {project: {not: [A]}}}, {project: Z, status: Open}]
projects: {file: "p*.csv", newest: true, layout: none, decimal: comma, exchange: {USD: 0.9}}
projects: {file: p.csv, columns: {client: {join: [project, project], with: "-"}, revenue: {constant: 3}}}
projects: {file: p.csv, columns: {status: {from: project, values: [deal_stage, {A: lost}]}}}
demand: [{project: A, 1: 5, 2: 0.5 FTE}]
"""
BAD = """
people: [{hours: 40}]
people: [{person: null, hours: 40}]
people: [{person: A, hours: -1}]
people: [{Name: A}]
demand: [{project: A}]
format: 3
working_week: 0
assign-staff: {objective: Balanse}
projects: [{project: A, status: maybe}]
projects: {where: {a: b}}
projects: [{file: p.csv, wher: {a: b}}]
projects: {file: p.csv, layout: harvest}
projects: {file: p.csv, where: {project: {nor: A}}}
projects: {file: p.csv, columns: {client: {from: project, constant: x}}}
projects: {file: p.csv, columns: {status: {from: project, values: nothing}}}
people: {file: p.csv, exchange: {USD: 1}}
"""


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft7Validator(json_schema())


def is_read(path):
    try:
        instance = consultplan.load(path)
        instance.read(*map(Need, instance.outline.sources))
        for command, options in instance.outline.commands.items():
            options.parse(instance.outline.settings[command])
    except InputError:
        return False
    return True


def as_json(value):
    if isinstance(value, dict):
        return {str(key): as_json(item) for key, item in value.items()}
    return list(map(as_json, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("text", (GOOD.strip() + BAD).splitlines())
def test_the_schema_and_the_reader_agree(validator, tmp_path, text):
    (tmp_path / "p.csv").write_text("project\nA\n")
    (tmp_path / "i.yaml").write_text(text, "utf-8")
    good = text in GOOD.splitlines()
    assert is_read(tmp_path / "i.yaml") == good
    assert validator.is_valid(as_json(yaml.safe_load(text))) == good
