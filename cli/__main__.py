"""Lets `python -m consultplan_cli` run the command line."""

from .main import main

main()
