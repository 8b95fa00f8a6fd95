"""Every schedule of a few projects as one shortest-path problem, to find and prove the best."""
