"""Invented firms, each keeping its files in its own way."""
# ruff: noqa: E501

from datetime import date, timedelta

import xlsxwriter

WEEKS = [date(2027, 1, 4) + timedelta(weeks=number) for number in range(3)]

BRITISH = {
    "team.csv": "Staff No,Name,Level,FTE,Skills,Rate\nS1,Lead 1,Manager,1,Tax,£200\nS2,Lead 10,Manager,1,Tax,£200\nS3,Cy Dale,Analyst,0.5,Tax; Data,£90\n",
    "jobs.csv": "Code,Engagement,Client,Type,Fee,Start Date,End Date,Comments\nJ1,Audit,Oak,T&M,9000,04/01/2027,15/01/2027,Lead 1 has a conflict; client wants Cy\nJ2,Review,Elm,Fixed,5000,04/01/2027,15/01/2027,Keep the same team\n",
    "roles.csv": "Job code,Level,Skill,Need\nJ1,Manager,Tax,0.5 FTE\nJ2,Analyst,Data,1 day a week\n",
    "crm 2027-01-04.csv": "Opportunity Name,Stage,Amount,Probability (%),Close Date,Service\nMerger,Proposal,40000,50,22/01/2027,Tax\n",
    "harvest_2026-12-01to2026-12-31.csv": "Date,Client,Project,Project Code,Hours,First Name,Last Name\n2026-12-14,Us,Admin,,3,Cy,Dale\n",
}
GERMAN = {
    "Mitarbeiter.csv": "Personalnr.;Vorname;Nachname;Stufe;Wochenstunden;Kompetenzen;Tagessatz;Status\n101;Jörg;Eins;Manager;38,5;SAP, Prozesse;1.540,00;aktiv\n102;Anna;Zwei;Berater;38,5;SAP;1.155,00;aktiv\n104;Ida;Vier;Berater;38,5;SAP;1.155,00;ausgeschieden\n".encode("cp1252"),
    "Projekte.csv": "Projektnr;Bezeichnung;Kunde;Honorar;Beginn;Ende;Status\nP-1;Nord;Nord AG;120.000;04.01.2027;26.02.2027;laufend\n",
    "Bedarf.csv": "Projektnr;Rolle;Kompetenz;PT\nP-1;Manager;Prozesse;2\nP-1;Berater;SAP;7,5\nP-1;Berater;SAP;0,5\n",
    "Urlaub 2027.csv": "Mitarbeiter;Von;Bis;Status\nZwei, Anna;11.01.2027;12.01.2027;genehmigt\nEins, Jörg;18.01.2027;18.01.2027;abgelehnt\n",
    "Feiertage.csv": "Datum;Name\n06.01.2027;Dreikönig\n",
    "Geburtstage.csv": "Name;Datum\nAnna Zwei;03.05.1990\nJörg Eins;14.07.1980\n",
    "Archiv/Mitarbeiter.csv": "Name;Wochenstunden\nX;40\n",
    "Logo.png": b"\x89PNG\0\0",
}  # fmt: skip
WORKBOOK = {
    "Master.xlsx": {
        "Read me": [["Updated every Friday"]],
        "Team": [["Our team"], [], ["Who", "Job title", "Days/week"], ["Ana", "Developer", 5], ["Bo", "Designer", 4]],
        "Jobs": [["Job no", "Job", "Customer", "Status", "Kick-off", "Finish"], [501, "Portal", "North", "Green", WEEKS[0], WEEKS[2] + timedelta(4)]],
        "Needs": [["Job", "Role", "Days per week"], ["Portal", "Developer", 4], ["Portal", "Designer", 2]],
        "Grid": [["Allocation (days)"], ["Name", "Job", *WEEKS, "Total"], ["Ana", "Portal", 4, None, 3, 7]],
        "OOO": [["Name", "First day off", "Last day off"], ["Bo", WEEKS[1], WEEKS[1]]],
    },
    "~$Master.xlsx": b"\x05lock",
    "broken.xlsx": b"PK\x03\x04broken",
}  # fmt: skip
GRID = {
    "staff list.tsv": "Consultant\tLevel\tFTE %\nAna\tSenior\t100\nBo\tJunior\t80\n",
    "staff list OLD.tsv": "Consultant\tLevel\tFTE %\nAna\tJunior\t100\nDi\tJunior\t80\n",
    "who is on what.csv": "Consultant,Engagement,w/c 01/04/2027,w/c 01/11/2027,w/c 01/18/2027\nAna,Alpha,100,50,50\nBo,Beta,,25,\nTBC,Beta,,,50\n",
    "expenses.csv": "Date,Employee,Project,Amount\n01/05/2027,Ana,Alpha,12.50\n01/14/2027,Ana,Alpha,80\n",
    "skills matrix.csv": "Name,Strategy,Data\nAna,x,\nBo,,x\n",
}
FRENCH = {
    "equipe.csv": "Matricule;Prénom;Nom;Grade;ETP\nA1;Zoé;Un;Consultant;1\nA2;Léo;Deux;Manager;0,8\n",
    "tarifs.csv": "Grade;TJM\nConsultant;800\nManager;1400\n",
    "missions.csv": "Code mission;Mission;Statut;Date de début;Date de fin;Charge (jours)\nM1;Audit;En cours;04/01/2027;26/02/2027;30\nM2;Cadrage;Terminée;04/01/2027;29/01/2027;8\n",
    "x1.csv": "Qui;Quoi;A;B;Combien\nUN Zoé;M1;04/01/2027;29/01/2027;50%\n",
}


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not isinstance(content, dict):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
            continue
        with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
            for title, rows in content.items():
                sheet = book.add_worksheet(title)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
    return folder
