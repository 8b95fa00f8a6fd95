"""Lists the packages; `pyproject.toml` cannot both find some and rename others."""

from setuptools import find_packages, setup

setup(
    packages=[
        *find_packages(include=["consultplan", "consultplan.*"]),
        "consultplan_cli",
        "consultplan_examples.configs",
        "consultplan_examples.data",
    ]
)
