title: Jira issues
evidence: third parties' parsers
tables:
  tasks:
    needs: [Issue key, Status, [Project name, Project key]]
    columns:
      project: &project {match: [Project key, Project name]}
      task: Issue key
      state: {from: [Resolution, Status, Status Category], values: task_state}
      owner: Assignee
      estimate: &estimate {from: Original Estimate, unit: seconds, values: {0: ""}}
      hours_worked: &spent {from: Time Spent, unit: seconds}
      remaining: {from: Remaining Estimate, unit: seconds}
  estimates:
    needs: [Issue key, Original Estimate, Time Spent]
    where:
      Resolved: {not: ""}
      Resolution: &carried_out {not: ["", Unresolved, Won't Do, Won't Fix, Duplicate, Declined]}
      Original Estimate: {not: ["", 0]}
      Time Spent: {not: ["", 0]}
    columns:
      project: *project
      task: Issue key
      person: Assignee
      estimate: *estimate
      actual: *spent
      start: Created
      end: Resolved
  history:
    needs: [Issue key, Resolved, Time Spent]
    where: {Resolved: {not: ""}, Resolution: *carried_out, Time Spent: {not: ["", 0]}}
    columns:
      profile: Issue Type
      project: *project
      task: Issue key
      person: Assignee
      estimate: *estimate
      hours: *spent
      start: Created
      end: Resolved
spellings:
  Issue key: [Work item key, Vorgangsschlüssel]
  Issue Type: [Work type, Vorgangstyp]
  Project key: [Space key, Projektschlüssel]
  Project name: [Space name, Project, Projektname]
  Status Category: [Statuskategorie]
  Resolution: [Lösung]
  Assignee: [Zugewiesene Person, Bearbeiter]
  Original Estimate: [Ursprüngliche Schätzung]
  Remaining Estimate: [Verbleibende Schätzung]
  Time Spent: [Benötigte Zeit]
  Created: [Erstellt]
  Resolved: [Erledigt]
