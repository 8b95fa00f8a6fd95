import pytest

import consultplan
from tests.weekly.monday.office import MONDAYS, content


@pytest.fixture(scope="package")
def first_plan(tmp_path_factory):
    """The folder of the firm's first Monday. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("first") / "plan"
    consultplan.plan(content(), folder, today=MONDAYS[0])
    return folder
