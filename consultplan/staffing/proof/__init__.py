"""The plain MILP, to solve whole or to close the gap that the search leaves."""
