"""Every schedule of a few projects as one shortest-path problem, to search and to prove."""
