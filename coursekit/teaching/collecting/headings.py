"""What a roster's headings mean, in the languages in which an LMS may write them."""

from functools import cache

from coursekit.teaching.collecting.roster import name_parts

_TRANSLATIONS = {
    "idnumber": "ID-Nummer; Matrikelnummer; Numéro d'identification; Número de ID; "
    "Número de identificação; Codice identificativo; ID-nummer",
    "orgdefinedid": "Org Defined ID; Code défini par l'organisation",
    "studentid": "Teilnehmer-ID; Code étudiant; ID de estudiante; ID de alumno; ID do aluno; "
    "Student-ID; Studentnummer",
    "username": "Anmeldename; Benutzername; Nom d'utilisateur; Nombre de usuario; Nome de usuário; "
    "Nome de utilizador; Nome utente; Gebruikersnaam",
    "emailaddress": "E-Mail-Adresse; Adresse de courriel; Dirección de correo; Endereço de e-mail; "
    "Indirizzo email; E-mailadres",
    "firstname": "Vorname; Prénom; Nombre; Nome; Voornaam",
    "lastname": "Nachname; Nom; Nom de famille; Apellido(s); Apellido; Sobrenome; Apelido; "
    "Cognome; Achternaam",
    "status": "Statut; Estado; Stato",
    "duedate": "Fälligkeitsdatum; Date de remise; Fecha de entrega; Data de entrega; "
    "Termine consegne; Uiterste inleverdatum",
    "fullname": "Vollständiger Name; Nom complet; Nombre completo; Nome completo; Volledige naam",
}
_MEANINGS = {
    "".join(name_parts(heading)): meaning
    for meaning, headings in _TRANSLATIONS.items()
    for heading in headings.split(";")
}


@cache
def meaning(heading: str) -> str:
    """The English heading, in lower case and without spaces or punctuation."""
    plain = "".join(name_parts(heading))
    return _MEANINGS.get(plain, plain)
