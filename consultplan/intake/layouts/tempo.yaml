title: Tempo worklogs
evidence: third parties' test files, in part
tables:
  timesheets:
    needs: [Work date, Hours, [Full name, Username], [Project Name, Project Key]]
    columns:
      date: Work date
      person: {match: [Username, Full name]}
      project: {match: [Project Key, Project Name]}
      hours: Hours
      task: Issue Key
spellings:
  Hours: [Logged Hours]
  Username: [User Account ID]
  Issue Key: [Work Item Key]
  Project Key: [Space Key]
  Project Name: [Space Name]
