title: Harvest detailed time report
evidence: a public importer and Harvest's help pages
tables:
  timesheets:
    needs: [Date, Hours, Project, First Name, Last Name]
    columns:
      date: Date
      person: {join: [First Name, Last Name]}
      project: {match: [Project Code, Project], within: Client}
      hours: Hours
      task: Task
spellings:
  Date: [Spent Date]
  Hours: [Hours Rounded]
