title: Kimai export
evidence: Kimai's source code
tables:
  timesheets:
    needs: [Date, Duration, Project, [Name, User], [Activity, Customer, From]]
    where: {Date: {not: ""}}   # The workbook ends in a total with no label.
    columns:
      date: Date
      person: {match: [E-mail, Staff number, User, Name]}
      project: {match: [Project number, Project], within: Customer}
      hours: Duration
      task: Activity
spellings:
  Date: [Datum]
  From: [Von]
  Duration: [Dauer, Durée]
  User: [Username, Benutzer, Utilisateur]
  Staff number: [Personalnummer]
  Customer: [Kunde, Client]
  Project: [Projekt, Projet]
  Project number: [Projektnummer]
  Activity: [Tätigkeit, Activité]
