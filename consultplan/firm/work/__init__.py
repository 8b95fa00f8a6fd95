"""What has to be done: projects, their links, their demand and the bookings on it."""
