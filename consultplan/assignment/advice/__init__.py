"""Why demand is short, and which remedies a re-solve confirms."""
