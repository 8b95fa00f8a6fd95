title: Pipedrive deals
evidence: third parties' parsers
tables:
  projects:
    needs: [Deal - Title, [Deal - Status, Deal - Stage]]
    columns:
      project: Deal - Title
      client: Deal - Organization
      status: {from: [Deal - Status, Deal - Stage], values: deal_stage}
      stage: Deal - Stage
      win_probability: {from: Deal - Probability, unit: "%"}
      revenue: Deal - Value
      currency: Deal - Currency of Value
      close_date: {from: [Deal - Won time, Deal - Expected close date]}
spellings:
  Deal - Title: [Deal - Titel]
  Deal - Organization: [Deal - Organisation, Organization - Name]
  Deal - Stage: [Deal - Phase]
  Deal - Probability: [Deal - Wahrscheinlichkeit]
  Deal - Value: [Deal - Wert]
  Deal - Currency of Value: [Deal - Currency, Deal - Währung]
  Deal - Expected close date: [Deal - Voraussichtliches Abschlussdatum]
