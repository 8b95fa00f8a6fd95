"""The default method: which stages run on which firm, and in what order."""
