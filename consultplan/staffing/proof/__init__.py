"""Closing a narrow gap by branch and cut, on a MILP of price cuts."""
