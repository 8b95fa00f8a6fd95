"""From the firm to the arrays of a `Problem`: step windows, staff, rates and the bill."""
