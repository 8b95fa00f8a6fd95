import pytest
import yaml

import consultplan

WEEKS = {"unit": "week", "start": "2027-01-04", "periods": 4}
PEOPLE = [
    {"person": "Ana Sol", "hours_per_week": 40, "aliases": "ana@example.com"},
    {"person": "Bo Berg", "hours_per_week": 40, "aliases": "bo@example.com"},
]


@pytest.fixture
def load(tmp_path):
    """An instance of two people and four weeks, beside the given files."""

    def make(files=(), **content):
        for name, text in dict(files).items():
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        document = {"format": 2, "calendar": WEEKS, "people": PEOPLE, **content}
        (tmp_path / "i.yaml").write_text(yaml.safe_dump(document, sort_keys=False), "utf-8")
        return consultplan.load(tmp_path / "i.yaml")

    return make
