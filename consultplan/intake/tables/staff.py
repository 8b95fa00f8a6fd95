"""The tables that say who works here, when, and what they can do."""

from consultplan.intake.cells.effort import HOURLY_RATE, HOURS, FullTimeShare, Hours
from consultplan.intake.cells.kinds import (
    GRADE,
    NOT_NEGATIVE,
    PERSON,
    PROJECT,
    SKILL,
    TEXT,
    YES_NO,
    Choice,
    ListOf,
    Name,
    Number,
    When,
)
from consultplan.intake.cells.units import TimeUnit
from consultplan.intake.cells.work_days import WorkDays
from consultplan.intake.schema import Column, TableSchema

_FIRST, _LAST = When(), When(closing=True)

PEOPLE = TableSchema(
    "people",
    "Who works here, and how much. Several dated rows for a person change their terms.",
    (
        Column("person", Name(), "Their name or code.", required=True),
        Column("hours", HOURS, "Gross hours a period."),
        Column(
            "hours_per_week",
            Hours(least=0, most=168, per=TimeUnit.WEEK),
            "Gross hours a week, in its place.",
        ),
        Column("max_utilisation", Number(least=0, most=2), "Share that may be booked.", "1"),
        Column("cost_rate", HOURLY_RATE, "What an hour of their time costs."),
        Column("start", _FIRST, "A joiner's first day or period."),
        Column("end", _LAST, "A leaver's last day or period."),
        Column("office", Name(), "Where they work, for office holidays."),
        Column(
            "work_days", WorkDays(), "The days they work, with or without their hours.", "Mon-Fri"
        ),
        Column("grade", GRADE, "Their seniority.", since=2),
        Column(
            "fte",
            FullTimeShare(least=0, most=2),
            "In place of hours: a share of `working_week`.",
            since=2,
        ),
        Column("skills", ListOf(SKILL), "What they can do, in place of `abilities`.", since=2),
        Column(
            "bill_rate", HOURLY_RATE, "Their rate, where neither grade nor skill has one.", since=2
        ),
        Column(
            "target_utilisation",
            Number(least=0, most=2),
            "Share of their hours to aim at; not a cap.",
            since=2,
        ),
        Column("contractor", YES_NO, "Paid only for the hours that they work.", "no", since=2),
        Column(
            "aliases",
            ListOf(Name()),
            "Other names for them, such as an email or staff number.",
            since=2,
        ),
    ),
    key=("person",),
)
GRADES = TableSchema(
    "grades",
    "Levels of seniority, most senior first. Without it, they are ranked by people's rates.",
    (
        Column("grade", Name(), "Its name.", required=True),
        Column("bill_rate", HOURLY_RATE, "What a client pays for a standard hour at this grade."),
    ),
    key=("grade",),
)
SKILLS = TableSchema(
    "skills",
    "The kinds of work.",
    (
        Column("skill", Name(), "Its name.", required=True),
        Column("bill_rate", HOURLY_RATE, "What a client pays for a standard hour."),
        Column("external_rate", HOURLY_RATE, "What a standard hour of outside help costs."),
    ),
    key=("skill",),
)
ABILITIES = TableSchema(
    "abilities",
    "Who can do what. Without it, everyone can do everything.",
    (
        Column("person", PERSON, "Who.", required=True),
        Column("skill", SKILL, "What they can do.", required=True),
        Column("efficiency", Number(above=0), "Standard hours delivered per hour worked.", "1"),
        Column("profit", Number(), "Profit per standard hour of this person in this skill."),
    ),
    key=("person", "skill"),
)
LEAVE = TableSchema(
    "leave",
    "Time off. Overlapping rows never take more than the day holds.",
    (
        Column("person", Name(), "A person, an office, or `everyone` (or `All`).", required=True),
        Column("from", _FIRST, "The first day or period off.", required=True),
        Column("to", _LAST, "The last one; blank for a single day or period."),
        Column("hours", Hours(least=0, per=TimeUnit.DAY), "Hours off a day; blank for all."),
        Column("days", NOT_NEGATIVE, "Days off in the whole request.", since=2),
        Column("total_hours", HOURS, "Hours off in the whole request.", since=2),
        Column("status", TEXT, "Denied and cancelled requests do not count.", since=2),
    ),
)
RULES = TableSchema(
    "rules",
    "Who must, should or may never work on a project, or for a client.",
    (
        Column("person", PERSON, "Who.", required=True),
        Column("project", PROJECT, "On which project."),
        Column("client", Name(), "In place of `project`: all of this client's projects."),
        Column("rule", Choice("must", "prefer", "never"), "What holds.", required=True),
        Column("skill", SKILL, "Only for work in this skill."),
    ),
)
