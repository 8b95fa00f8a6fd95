title: Harvest Forecast export
evidence: a public program that reads it
tables:
  bookings:
    needs: [Client, Project, Person, Roles]
    placeholders: yes
    columns:
      person: Person
      project: &project {match: [Project Code, Project], within: Client}
  demand:
    needs: [Client, Project, Person, Roles]
    columns: {project: *project}
  people:
    needs: [Person, Roles, Capacity]
    where: {Capacity: {not: ""}}   # A placeholder has none.
    columns:
      person: Person
      hours_per_week: Capacity
      skills: {from: Roles, split: ","}
