title: BambooHR time off
evidence: an integrator's help pages
tables:
  leave:
    needs: [Name, From, To, Amount]
    columns:
      person: {match: ["Employee #", Name]}
      from: From
      to: To
      total_hours: {join: [Amount, Units]}
      status: {from: Status, values: leave_status}
spellings:
  Name: [Employee Name, "Last name, First name"]
  "Employee #": [Employee Number]
  Units: [Unit]
