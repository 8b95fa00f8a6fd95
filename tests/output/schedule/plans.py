"""Small firms whose plans can be worked out on paper."""

import consultplan


def firm(**parts):
    """Ana alone can design and Bo alone can build, so the plan is forced."""
    return {
        "format": 2,
        "calendar": {"unit": "week", "start": "2027-01-04", "periods": 6},
        "people": [
            {"person": "Ana", "hours_per_week": 40, "skills": "Design", "cost_rate": 61.37},
            {"person": "Bo", "hours_per_week": 40, "skills": "Build", "cost_rate": 83.79},
            {"person": "Idle", "hours_per_week": 40, "skills": "Audit", "cost_rate": 97.13},
        ],
        "skills": [{"skill": name, "bill_rate": 151.73} for name in ("Design", "Build", "Audit")],
        "demand": [*work("Pier", "Design", 1, 2, 3), *work("Quay", "Build", 2, 3, hours=16)],
        **parts,
    }


def work(project, skill, *periods, hours=24):
    return [{"project": project, "skill": skill, "period": p, "hours": hours} for p in periods]


def planned(content, **settings):
    return consultplan.solve("assign-staff", content, solver="highs", effort=0.02, **settings)
