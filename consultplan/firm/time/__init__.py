"""When things happen: the periods of the calendar, and who is at work in them."""
