"""`consultplan accept`: a planner's edits to schedule.xlsx, as rows of `bookings` and `rules`."""
