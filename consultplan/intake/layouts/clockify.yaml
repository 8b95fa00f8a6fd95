title: Clockify detailed report
evidence: a public importer
tables:
  timesheets:
    needs: [User, Project, Start Date, [Duration (h), Duration (decimal)]]
    columns:
      date: Start Date
      person: {match: [Email, User]}
      project: {match: [Project], within: Client}
      hours: {from: [Duration (h), Duration (decimal)]}
      task: Task
spellings:
  User: [Benutzer, Utilisateur, Usuario]
  Email: [Correo electrónico]
  Project: [Projekt, Projet, Proyecto]
  Client: [Kunde, Cliente]
  Task: [Aufgabe, Tâche, Tarea]
  Start Date: [Startdatum, Date de début, Fecha de inicio]
  Duration (h): [Dauer (h), Durée (h), Duración (h)]
  Duration (decimal): [Dauer (dezimal), Durée (décimal), Duración (decimal)]
