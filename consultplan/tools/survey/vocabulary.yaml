# Words are compared without case, accents, spaces or punctuation. A `*` stands for any characters,
# and such a word counts only where no header has the meaning outright.
headers:
  person: >
    person, employee, employee name, staff, staff member, staff name, consultant, consultant name,
    resource, resource name, team member, member, full name, who, user, colleague, worker, assignee,
    assigned to, mitarbeiter, mitarbeiterin, mitarbeiter in, mitarbeitende, mitarbeitername, berater,
    beraterin, ressource, collaborateur, salarie, employe, personne, intervenant, nom complet,
    empleado, consultor, persona, recurso, nombre completo, dipendente, consulente, risorsa,
    medewerker, werknemer, adviseur, konsult, medarbetare, anstalld, medarbejder, colaborador,
    funcionario, pracownik, osoba, associate, subcontractor,
    engineer, designer, developer, accountant, fee earner, crew member, teammate, ansatt, konsulent,
    employee*name, staff*name, consultant*name, person*name
  name: name, nom, nombre, nome, naam, namn, navn, nazwa, bezeichnung, libelle, intitule, titel
  first_name: first name, given name, forename, vorname, prenom, voornaam, fornamn, imie
  last_name: >
    last name, surname, family name, nachname, familienname, nom de famille, apellido, apellidos,
    cognome, achternaam, efternamn, nazwisko
  staff_number: >
    employee id, employee no, employee number, emp id, emp no, staff id, staff no, staff number,
    person id, resource id, payroll no, initials, username, personalnummer, personalnr, pers nr,
    kurzel, matricule, trigramme, matricola, personeelsnummer, employee*id, staff*ref
  id: id, code, no, nr, ref, reference, number, key, nummer, numero, codigo, codice, kod
  email: email, mail, email address, work email, courriel, correo, *email*
  project: >
    project, project name, project title, engagement, engagement name, job, job name, matter,
    assignment, projekt, projektname, projektbezeichnung, auftrag, mandat, projet, mission,
    nom du projet, nom de la mission, affaire, proyecto, nombre del proyecto, progetto, commessa,
    sow, sow name, commission, work order, projectnaam, opdracht,
    uppdrag, projeto, prosjekt, oppdrag
  project_code: >
    project code, project id, project no, project number, project ref, project key, job code,
    job no, job number, job id, job ref, engagement code, engagement id, engagement ref, wbs,
    projektnummer, projektnr, projektcode, projekt id, auftragsnummer, code projet, code mission,
    code affaire, codigo proyecto, codigo de proyecto, codice progetto, codice commessa,
    projectnummer
  deal: >
    deal, deal name, opportunity, opportunity name, opp, prospect, pursuit, bid, tender, pitch,
    proposal, angebot,
    verkaufschance, opportunite, oportunidad, opportunita, offerte, kans, oportunidade
  client: >
    client, client name, customer, customer name, account, account name, company, organisation,
    organization, kunde, auftraggeber, mandant, firma, societe, cliente, klant, opdrachtgever, kund,
    klient
  grade: >
    grade, level, seniority, rank, band, career level, job level, job grade, stufe, karrierestufe,
    senioritat, rang, niveau, seniorite, nivel, categoria, livello, niva, *grade, *level
  role: >
    role, roles, title, job title, position, function, rolle, funktion, poste, fonction, profil,
    rol, puesto, cargo, perfil, ruolo, functie, roll, befattning, stanowisko, stilling, designation,
    role*
  skill: >
    skill, skills, skill set, expertise, competence, competences, competency, competencies,
    capability, capabilities, discipline, specialism, specialty, speciality, kompetenz, kompetenzen,
    fahigkeit, fahigkeiten, kenntnisse, qualifikation, fachgebiet, specialite, competencia,
    competencias, habilidad, habilidades, especialidad, competenza, competenze, vaardigheid,
    vaardigheden, kompetens, *skill*
  practice: >
    practice, practice area, service line, service, department, dept, team, business unit, offering,
    bereich, abteilung, pole, departement, departamento, area, afdeling
  office: >
    office, location, base, site, city, home office, standort, buro, niederlassung, bureau, agence,
    oficina, sede, ufficio, kantoor, vestiging, kontor
  # Figures that resemble a fee or a rate, and must not be taken for one.
  other: >
    *margin*, *marge*, *complete, *progress, *discount*, *markup*, *burn*,
    weighted*, expected revenue, *invoiced*, *billed*, *remaining*, *spent to*, gewicht*,
    *pondere*, gewogen*
  remaining: >
    hours remaining, remaining hours, hours left, hours to go, days remaining, remaining days,
    days left, days to go
  salary: >
    salary, pay, gehalt, salaire, salaris, salario, lon, *salary*, *gehalt, salaire*, *salaris
  signed: signed, is signed, won, confirmed, contract signed, unterschrieben
  approved: approved, is approved, authorised, authorized, genehmigt, valide, goedgekeurd
  archived: archived, is archived, inactive, archiviert
  active: active, is active, aktiv, actif, actief
  fte: >
    fte, ftes, fte %, full time equivalent, working time, part time, vza, vzk, beschaftigungsgrad,
    pensum, stellenanteil, teilzeit, etp, temps de travail, quotite, jornada, deeltijdfactor,
    sysselsattningsgrad, stillingsprosent, tjanstgoringsgrad, *fte, fte*
  weekly_hours: >
    hours per week, weekly hours, hours week, hrs week, hrs wk, hours wk, hrs per week, h week,
    hours a week, contracted hours, contract hours, standard hours, capacity, weekly capacity,
    wochenstunden, stunden pro woche, stunden woche, std woche, wochenarbeitszeit, heures semaine,
    heures par semaine, heures hebdo, heures hebdomadaires, horas semanales, horas semana,
    horas por semana, ore settimanali, uren per week, contracturen, timmar per vecka, *hours*week,
    *weekly*hours
  weekly_days: >
    days per week, days week, days wk, days a week, d wk, tage pro woche, tage woche,
    jours par semaine, jours semaine, dias por semana, dias semana, giorni a settimana,
    dagen per week, *days*week
  work_days: work days, working days, working pattern, work pattern, arbeitstage, jours travailles
  bill_rate: >
    bill rate, billing rate, billable rate, rate, hourly rate, charge rate, charge out rate,
    charge out, sell rate, sell, standard rate, list rate, stundensatz, verrechnungssatz, taux horaire,
    tarifa, tarifa hora, tariffa, tariffa oraria, tarief, uurtarief, timpris, timepris, stawka, bill*rate*,
    charge*rate*, hourly charge, hourly, rate*, sell*rate*, hourly*rate
  day_rate: >
    day rate, daily rate, daily charge, day charge,
    sell day, charge day, price per day, *day*rate, *daily*rate,
    rate per day, rate day, tagessatz, tjm, taux journalier, tarifa diaria,
    tarifa dia, tariffa giornaliera, dagtarief
  cost_rate: >
    cost rate, cost, hourly cost, cost per hour, cost hour, cost hr, internal rate, internal cost,
    kostensatz, kosten, cout horaire, cout, coste, coste hora, costo, costo orario, kostprijs,
    cost ph, cost h, cost*rate*
  day_cost: day cost, daily cost, cost per day, cost day, tageskosten, cjm, cout journalier
  external_rate: external rate, contractor rate, subcontractor rate, freelance rate, fremdsatz
  target_utilisation: >
    target utilisation, target utilization, utilisation target, utilization target, util target,
    target util, billable target, chargeability target, target, zielauslastung, sollauslastung,
    objectif, objectif de staffing, util, utilisation, utilization, chargeability,
    utili*target*, target*utili*
  contractor: contractor, freelancer, freelance, extern, external, employment type, worker type
  start: >
    start, start date, starts, from, date from, from date, begin, begins, first day, joined,
    join date, joining date, hire date, kick off, von, beginn, ab, eintritt, eintrittsdatum,
    startdatum, debut, date de debut, date debut, du, entree, date d entree, arrivee, inicio,
    fecha inicio, fecha de inicio, desde, alta, fecha de alta, inizio, data inizio, dal, van, vanaf,
    begindatum, in dienst, fran, od, *start*, *beginn*, *debut*, *inicio*, first day*,
    commence*, effective date, *from
  end: >
    end, end date, ends, to, date to, to date, until, through, thru, finish, finish date, last day,
    leaving date, leave date, left, termination date, exit date, bis, ende, enddatum, austritt,
    austrittsdatum, fin, date de fin, date fin, au, sortie, date de sortie, depart, hasta, fecha fin,
    fecha de fin, baja, fecha de baja, fine, data fine, al, tot, t m, eind, einde, einddatum,
    uit dienst, slut, slutdatum, till, fim, do, *end date, *end, *ende, *finish*, last day*,
    fin*prevue, wrap up, *ends, *until, *to, *completion, *completion date, go live
  back: back, back on, back at work, return, returns, return date, returning, date of return, reprise, retour
  date: date, day, work date, entry date, datum, tag, jour, fecha, dia, data, dag
  week: >
    week, period, month, week of, week commencing, week starting, week beginning, week ending, wc,
    woche, kw, monat, semaine, mois, semana, mes, settimana, mese, maand, vecka
  due: due, due date, deadline, delivery date, frist, abgabe, echeance, scadenza, *deadline, *due date
  close_date: >
    close date, close, closing date, expected close, expected close date, decision date, decision,
    abschluss, abschlussdatum, entscheidung, date de signature, signature prevue, date de cloture,
    fecha de cierre, cierre, chiusura, sluitingsdatum, *close*, *decision*, *abschluss*
  hours: >
    hours, hrs, h, total hours, time, time spent, stunden, std, heures, horas, ore, uren, timmar, timer,
    godziny, *hours*, *hrs, *stunden, heures*, horas*
  days: >
    days per person, days per head, days each, days needed, days required, days sold, days booked,
    days taken, days off,
    days, total days, no of days, person days, man days, tage, pt, personentage, jours, jh, nb jours,
    nombre de jours, dias, jornadas, giorni, giornate, dagen, dagar, dni, *days, *tage, jours*
  effort: >
    effort, allocation, allocated, load, workload, commitment, booking, share of time, percent,
    percentage, need, demand, aufwand, auslastung, umfang, bedarf, anteil, charge, affectation,
    esfuerzo, dedicacion, asignacion, impegno, inzet, belaggning, alloc*, *effort*
  duration: >
    duration, length, weeks, no of weeks, number of weeks, duration weeks,
    dauer, laufzeit, duree, duracion, durata, looptijd
  fee: >
    fee, fees, acv, quote, quoted, mrr, retainer, revenue, value,
    amount, budget, price, contract value, deal value, deal size, tcv,
    honorar, umsatz, volumen, auftragswert, wert, betrag, montant, honoraires, ca, valeur, importe,
    presupuesto, honorarios, valor, importo, valore, waarde, omzet, bedrag, varde, *fee, fee*,
    *fees, *value, *volumen, montant*, *amount, amount*, *varde, *verdi, *waarde, *wert, *summe,
    opdrachtsom, *revenue, honorar*, revenue*, *retainer
  currency: currency, ccy, wahrung, devise, moneda, valuta
  probability: >
    probability, win probability, prob, chance, likelihood, confidence, win, win chance, p win,
    wahrscheinlichkeit, probabilite, proba, probabilidad, probabilita, slagingskans, sannolikhet,
    *probab*, *prob, *likelihood, *chance, chance*, *wahrscheinlichkeit
  stage: stage, sales stage, deal stage, vertriebsphase, etape, etapa, stadium, *stage
  phase: >
    deliverable,
    phase, fase, task, workstream, work package, activity, aufgabe, arbeitspaket, tache, tarea, taak
  status: status, state, approval, statut, etat, estado, stato, *status
  billing: >
    billing, billing type, contract type, contract, fee type, pricing, commercials, abrechnung,
    abrechnungsart, vertragsart, facturation, type de contrat, facturacion, tipo de contrato
  lead: >
    lead, project lead, project manager, pm, manager, engagement manager, engagement lead,
    delivery lead, projektleiter, projektleitung, leitung, chef de projet, responsable,
    jefe de proyecto, responsabile, projectleider, projektledare
  leave_type: >
    leave type, absence type, type of leave, absence, reason, abwesenheitsart, abwesenheit, grund,
    motif, type de conge, type d absence, motivo, tipo de ausencia, verloftype, reden
  notes: >
    notes, note, comment, comments, remarks, remark, description, bemerkung, bemerkungen, notiz,
    notizen, kommentar, anmerkung, commentaire, commentaires, remarque, remarques, notas,
    observaciones, comentarios, opmerking, opmerkingen, *notes
  estimate: >
    estimate, estimated, estimated hours, est hours, planned, planned hours, budget hours,
    budgeted hours, quoted hours, soll, schatzung, plan, estime, prevu, estimado, stima, schatting
  actual: actual, actuals, actual hours, hours actual, ist, realise, reel, real, consuntivo, werkelijk
  rule: rule, regel, regle, regla, regola
  template: template, vorlage, modele, plantilla
  share: share, share of fee, fee share
files:
  people: >
    people, staff, team, employee, roster, resources, consultants, engineers, headcount,
    personnel, mitarbeit,
    personal, berater, equipe, collaborateur, effectif, empleado, plantilla, equipo, dipendenti,
    medewerker
  projects: >
    project, engagement, job, contracts, projekt, auftrag, projet, mission, proyecto, progett, opdracht
  deals: >
    pipeline, deal, opportunit, opps, crm, sales, prospect, bids, tender, pitches,
    vertrieb, angebot, akquise, oportunidad,
    offerte
  contractors: associates, contractor, freelance, extern, sous traitant, zzp
  demand: demand, role, need, require, days sold, bedarf, besoin, necesidad, demanda, fabbisogn
  bookings: >
    booking, alloc, assignment, schedul, staffing, planning, plan, einsatz, affectation, asignacion,
    inzet, belaggning, bemanning
  leave: >
    leave, absence, vacation, holiday, pto, time off, out of office, days off, away, ooo,
    urlaub, abwesen, conge, vacaciones,
    ausencia, ferie, assenz, verlof, vakantie, semester, franvaro, urlop
  abilities: skill, abilit, competen, kompetenz, expertise, matrix, vaardig, habilidad
  holidays: holiday, closure, shutdown, feiertag, ferie, festivo, festivit, feestdag, helgdag
  timesheets: >
    timesheet, time entr, time log, worklog, actuals, hours worked, logged, zeiterfassung, zeiten,
    stundenzettel, temps, partes, imputacion, urenregistratie, tidrapport
  money: revenue, invoic, billing, fees, cash, income, umsatz, chiffre d affaires, factur, omzet
  past: archive, backup, old, copy, alt, kopie, copie, copia, ancien, archiv, previous, bak
# Grades, most senior first.
seniority:
  - "*partner*, associe*, socio*, geschaftsfuhr*, managing director"
  - "*director*, directeur*, direktor*, vp, vice president"
  - principal*
  - senior manager*
  - "*manager*, gerente, projektleit*, lead*"
  - senior*, *senior, sr*
  - consultant, berater*, consultor*, consulente, adviseur, konsult, mid*, medior*, *confirme*
  - associate*
  - junior*, *junior, jr*, analyst*, analista
  - graduate*, trainee, intern, praktikant*, werkstudent*, stagiaire, becario
inactive: >
  inactive, left, leaver, terminated, former, alumni, archived, inaktiv, ausgeschieden, inactif, parti,
  inactivo
# Rows of a list of people or bookings that stand for nobody yet, and for no project.
unfilled: >
  TBC, TBD, TBA, TBH, TBC *, TBD *, TBA *, TBH *, * TBC, * TBD, * (TBC), * (TBD), N.N., N.N. *, NN,
  Unassigned, Unfilled*, Placeholder*, New hire*, Vacan*, Open role*, Open position*, Vakan*,
  Vacature*, A recruter*, À recruter*
no_project: >
  bench, beach, available, free, unassigned, internal, intern, interne, admin, bd,
  business development, sales, training, formation, schulung, opleiding, intercontrat, akquise,
  acquisitie, wfh, home, remote, office, w, we
time_off: >
  off, al, holiday, holidays, leave, annual leave, vacation, pto, ooo, sick, bank holiday,
  parental leave, maternity leave, urlaub, krank, conge, conges, cp, rtt, verlof, vakantie, ziek,
  semester, ferie, vacaciones
