title: Salesforce opportunities report
evidence: third parties' code, in part
tables:
  projects:
    needs: [Opportunity Name, Stage]
    where: {Opportunity Name: {not: ""}}   # The report ends in lines about itself.
    columns:
      project: Opportunity Name
      client: Account Name
      status: {from: Stage, values: deal_stage}
      stage: {from: Stage, values: open_stage}
      win_probability: {from: Probability, unit: "%"}
      revenue: Amount
      currency: Amount Currency
      close_date: Close Date
spellings:
  Opportunity Name: ["Opportunity: Opportunity Name", Nom de l'opportunité]
  Account Name: ["Account Name: Account Name", Nom du compte]
  Stage: [StageName, Phase, Étape]
  Probability: [Wahrscheinlichkeit, Probabilité]
  Amount: [Betrag, Montant]
  Amount Currency: [Opportunity Currency, CurrencyIsoCode]
  Close Date: [Schlusstermin, Date de clôture]
