title: Personio absences
evidence: Personio's import template; the headers' spelling is unconfirmed
tables:
  leave:
    needs: [Email, Absence type, Start date, End date]
    date_order: dmy
    columns:
      person: Email
      from: {join: [Start date, Start time]}
      to: {join: [End date, End time]}
      half_first: Half day first day
      half_last: Half day last day
      status: {from: Status, values: leave_status}
spellings:
  Email: [Email address, E-Mail-Adresse]
  Absence type: [Time off type, Abwesenheitsart]
  Start date: [Startdatum]
  End date: [Enddatum]
  Start time: [Startzeit]
  End time: [Endzeit]
  Half day first day: [Half day start, Half day on first day, Halber Tag am Anfang]
  Half day last day: [Half day end, Half day on last day, Halber Tag am Ende]
