"""The methods that improve on the priority rules, and those that bound or prove the result."""
