"""What the models share: the calendar, people, projects, demand and supply."""
