title: Toggl Track detailed report
evidence: a public importer
tables:
  timesheets:
    needs: [User, Project, Start date, Duration]
    columns:
      date: Start date
      person: {match: [Email, User]}
      project: {match: [Project], within: Client}
      hours: Duration
      task: Task
spellings:
  User: [Member]
