title: HubSpot deals
evidence: third parties' parsers
tables:
  projects:
    needs: [Deal Name, Deal Stage]
    columns:
      project: Deal Name
      client: Associated Company
      status: {from: Deal Stage, values: deal_stage}
      stage: {from: Deal Stage, values: open_stage}
      win_probability: Deal probability
      revenue: Amount
      currency: Currency
      close_date: Close Date
spellings:
  Deal Name: [Nom de la transaction, Nombre del negocio]
  Deal Stage: [Deal-Phase, Phase de la transaction, Etapa del negocio]
  Associated Company: [Associated Company (Primary), Company name]
  Amount: [Betrag, Montant, Valor]
  Currency: [Währung, Devise, Moneda]
  Close Date: [Abschlussdatum, Date de fermeture, Fecha de cierre]
