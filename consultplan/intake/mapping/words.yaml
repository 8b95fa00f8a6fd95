# Translations that a mapping's `values` may name: each of our words, with theirs.
# A `*` stands for any characters, and alone for whatever else is not blank.
deal_stage:
  signed: &won
    [won, closed*won, "* won", "won *", signed, contract signed, sold, awarded, gewonnen, "* gewonnen",
     beauftragt, unterschrieben, gagné, gagnée, "* gagné", "* gagnée", signé, signée, ganado,
     ganada, "* ganado", "* ganada", firmado, vinto, vinta, "* vinta", firmato, getekend, ganho,
     vunnen, vundet]
  lost: &lost
    [lost, closed*lost, "* lost", "lost *", dead, deleted, abandoned, cancelled, canceled,
     disqualified, qualified out, no bid, withdrawn, declined, verloren, "* verloren", abgesagt,
     storniert, perdu, perdue, "* perdu", "* perdue", annulé, annulée, abandonné, perdido, perdida,
     "* perdido", "* perdida", cancelado, perso, persa, "* persa", annullato, geannuleerd, förlorad,
     tabt]
  open: ["*", "", not won, not lost]
open_stage:
  "": [won, closed*won, lost, closed*lost]
project_status:
  signed:
    [signed, won, closed*won, sold, active, live, confirmed, in progress, ongoing, running, started,
     not started, planned, delivery, in delivery, contracted, booked, committed, aktiv, laufend,
     läuft, beauftragt, gewonnen, bestätigt, in arbeit, geplant, en cours, actif, signé, signée,
     gagné, gagnée, confirmé, à venir, activo, en curso, firmado, ganado, confirmado, attivo,
     in corso, firmato, actief, lopend, getekend, bevestigd, pågående, awarded, underway,
     under way, in flight, current, mobilising, mobilizing, appointed, instructed,
     commissioned, engaged, gegund, igangværende, pågår]
  open:
    [open, pipeline, proposal, proposed, prospect, tentative, opportunity, lead, bid, negotiation,
     qualification, qualified, verbal, pending, unconfirmed, offen, angebot, verhandlung, anfrage,
     proposition, négociation, opportunité, propuesta, negociación, oferta, offerta, trattativa,
     offerte, "bid *", bidding, quoting, proposing, "proposal *",
     tender*, rfp*, submitted, pitch*, quote*, likely, probable,
     possible, provisional, potential, pencilled, offert, tilbud, on hold, paused, pausiert, en pause, suspendu]
  lost: *lost
  done:
    [done, complete, completed, closed, finished, delivered, archived, ended, abgeschlossen,
     beendet, terminé, terminée, clos, clôturé, terminado, finalizado, cerrado, concluso,
     completato, chiuso, afgerond, gesloten, avslutad]
billing:
  fixed:
    [fixed*, fp, ff, flat*, lump sum, retainer, milestone*, festpreis, pauschal*, werkvertrag,
     "*forfait", precio fijo, precio cerrado, fijo, a corpo, prezzo fisso, vaste prijs, fast pris]
  time:
    [time*, t&m*, t & m*, t+m, tm, t/m, t and m, capped t&m, hourly, daily, day rate, "*aufwand",
     dienstvertrag, "*régie", "*regie", temps passé, por horas, tiempo y materiales, a consuntivo,
     nacalculatie, löpande]
leave_status:
  approved:
    [genehmigt, bewilligt, approuvé, approuvée, validé, validée, accepté, aprobado, aprobada,
     approvato, goedgekeurd, godkänd]
  requested: [beantragt, offen, en attente, demandé, pendiente, solicitado, richiesto, aangevraagd]
  denied: [abgelehnt, refusé, refusée, rechazado, rechazada, denegado, rifiutato, afgewezen]
  cancelled:
    [superseded, superceded, storniert, annulé, annulée, cancelado, cancelada, annullato,
     geannuleerd]
task_state:
  done:
    [done, closed, resolved, fixed, complete, completed, released, cancelled, canceled, won't do,
     won't fix, duplicate, declined, cannot reproduce, fertig, erledigt, geschlossen, terminé,
     résolu, fermé, finalizada, listo]
  hold: [blocked, on hold, hold, impeded, paused, waiting for*, blockiert, bloqué, bloqueado]
  waiting:
    [to do, open, new, backlog, selected for development, reopened, waiting, zu erledigen, offen,
     à faire, por hacer]
  working: ["*"]
rule:
  must: [must, always, required, muss, doit, debe, moet]
  prefer: [prefer*, should, bevorzugt, préféré, preferido, voorkeur]
  never: [never, barred, conflict, excluded, banned, nie, gesperrt, jamais, nunca, mai, nooit]
contractor:
  "yes":
    ["yes", "y", "true", "1", x, ja, oui, sí, contractor, freelance*, subcontractor, external,
     extern*, freiberufl*, sous-traitant, indépendant, autónomo, zzp]
  "no": ["*"]
everyone:
  everyone:
    [all, all staff, everybody, alle, tous, tout le monde, todos, tutti, iedereen, allen, alla]
