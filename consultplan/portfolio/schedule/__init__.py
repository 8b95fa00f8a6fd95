"""The best NPV schedule of some projects. `scheduler` picks the cheapest method to prove it."""
