import pytest

from tests.tools.accept.office import Office


@pytest.fixture(scope="package")
def workbook(tmp_path_factory):
    return Office(tmp_path_factory.mktemp("office")).send().book.read_bytes()


@pytest.fixture
def office(tmp_path, workbook):
    """Makes the firm, with more lines in its instance, beside the schedule of the plain one."""
    return lambda more="": Office(tmp_path, more, workbook)
