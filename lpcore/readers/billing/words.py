"""The words of bills in five languages, folded to lower case without accents.

`_` joins the words of a phrase, and `*` stands for any start or ending.
"""

from lpcore.readers import words as common

TAGS = {
    "name": "member members socio soci socia membro membri utente utenti utenza cliente clienti customer name names "
    "nome nominativo intestatario titolare ragione_sociale denominazione user consumer consumatore partecipante "
    "participant participante miembro usuario nombre titular abonado consumidor razon_social membre client nom prenom "
    "adherent abonne usager titulaire consommateur raison_sociale mitglied kunde kunden teilnehmer verbraucher "
    "vorname kundenname first_name household haushalt famiglia foyer hogar vivienda condomino tenant resident owner "
    "site building edificio account_holder associato asociado",
    "surname": "cognome surname last_name family_name apellido apellidos nachname familienname nom_de_famille",
    "supply": "pod cups pdl prm mpan ean malo marktlokation* zahlpunkt* zaehlpunkt* punto_di_prelievo supply_point "
    "point_de_livraison punto_de_suministro punto_prelievo",
    "code": "id codice cod code codigo identificativo identifier identifiant identificador lclid account ref meter "
    "contatore contador compteur zahler zaehler matricola *nummer numero number num nr no n",
    "month": "month months mese mesi mensilita mes meses mois monat monate *monat periodo period periode *zeitraum "
    "competenza annomese yearmonth bimestre trimestre quarter quartal",
    "year": "anno year ano anyo annee an jahr *jahr esercizio ejercicio",
    "date": "data date fecha datum *datum time timestamp",
    "start": "dal da from start begin inizio iniziale desde inicio inicial du debut von vom ab beginn *beginn "
    "anfang* precedente prec previous prev old opening anterior ancien precedent alt alter",
    "end": "al a to end until fine finale hasta fin final au bis ende *ende attuale current present new closing "
    "actual nouvel nouveau actuel neu neuer endstand",
    "invoice": "fattura bolletta invoice bill factura facture rechnung rechnungs* emissione issue issued scadenza "
    "due ricezione pagamento payment emision vencimiento echeance",
    "category": "category categoria categorie kategorie tipo tipologia type typ kind class classe clase uso "
    "usage_type destinazione sector settore secteur segment* kundenart kundentyp kundengruppe art nutzung profil "
    "profile profilo",
    "region": "region regione",
    "band": "band bands fascia fasce franja tramo banda plage poste cadran tarifzeit zeitzone rate register registro",
    "unit": common.UNIT + "u_m misura",
    "estimated": "estimated estimate stimato stimata stima estimado estime estimee geschatzt",
    "use": common.USE + "*verbrauch verbrauchs* *bezug",
    "energy": "energia energy energie electricity elettricita electricidad electricite strom luce luz attiva active "
    "activa wirkarbeit wirkenergie elettrica elettrici elettrico electrica electrique electric",
    "value": common.VALUE,
    "register": "lettura letture reading readings read lectura lecturas index indice releve releves *stand "
    "zahlerstande",
    "cumulative": "cumulative cumulativo cumulato cumulata acumulado cumule cumulee kumuliert totalizzatore",
    "total": common.TOTAL + "tot subtotal subtotale sous_total *summe gesamt* insgesamt complessivo complessiva "
    "riepilogo summary resumen recapitulatif ubersicht",
    "average": "media medio average avg mean promedio moyenne moyen durchschnitt* mittelwert",
    "annual": "annuo annua annui annuale annuali annual yearly anual annuel annuelle jahres* jahrlich*",
    "currency": "€ £ $ eur euro euros gbp chf usd cent cents ct pence",
    "price": "prezzo prezzi price prices precio prix *preis costo costi cost costs coste costes cout couts *kosten "
    "spesa spese spend gasto depense quota corrispettivo oneri charge charges iva vat tva mwst ttc tax imposte accisa "
    "imponibile imponible impuesto impuestos",
    "amount": "importo importi amount importe montant *betrag pagato paid pagare pagar payer",
    "power": common.POWER + "pot *leistung",
    "kw": "kw kva",
    "other": f"{common.FED_IN}{common.MADE}{common.OTHER_ENERGY}er eri erc blind* *einspeisung einspeise* "
    "eigenverbrauch self_consumption autoconsommation condivisa shared mc acqua "
    "water agua eau wasser co2 % percent percentuale giorni days dias jours tage giornaliero daily diario perdite "
    "losses max massima massimo maximum maxima min minimo anno_precedente previous_year last_year vorjahr* variazione "
    "temperatura temperature kwp",
    "factor": "costante wandlerfaktor zahlerfaktor multiplier moltiplicatore multiplicador",
    "history": "nascita birth nacimiento naissance adesione iscrizione joined adhesion attivazione costruzione built "
    "construction construccion baujahr contratto contract contrato contrat vertragsbeginn vertragsende",
    "aside": "note notes nota notas remark remarks comment comments commento commenti commentaire osservazioni "
    "observaciones bemerkung* notiz* fornitore supplier provider comercializadora fournisseur lieferant anbieter "
    "indirizzo address direccion adresse comune citta city town ciudad ville stadt ort provincia cap postcode plz "
    "email mail telefono phone tel fiscale nif iban stato status estado offerta tariffa tariff tarifa tarif "
    "motivazione flusso",
    "filler": "di del della dei delle dell de des d l la le el il i en in im per par por pro of the for and e y et "
    "und der die das fur nel ore hours horas heures h mensile mensili monthly mensual mensuel mensuelle monatlich* "
    "fatturato fatturata fatturati billed billing facturado facturada facturee facturation rilevato rilevata reale "
    "riferimento reference referencia generale general grand rete grid oraria contracted contrattuale impegnata "
    "contratada souscrite disponibile bollette bills sheet foglio hoja feuil feuille tabelle dati datos "
    "donnees daten table tabella de_red de_la_red dalla dal_contatore community comunita",
}

PRIVATE = "private"
STATUSES = {
    "non-profit": "non_profit nonprofit no_profit not_for_profit charity ngo ets onlus odv aps asd terzo_settore "
    "associazione fondazione cooperativa_sociale religios* ecclesiastic* parrocchia* non_commerciale "
    "senza_scopo_di_lucro asociacion fundacion ong sin_animo_de_lucro association asbl non_lucratif *verein "
    "gemeinnutzig* stiftung",
    "public": "public council municipal* pubblic* comune comunal* statal* pa ente_locale ente_territoriale publico "
    "publica ayuntamiento publique commune collectivit* offentlich* kommun* gemeinde stadtisch*",
    "business": "ltd srl snc sas sl sarl gmbh ~business ~company ~sme ~impresa ~azienda ~societa ~ditta ~pmi ~spa "
    "~empresa ~pyme ~autonomo ~entreprise ~societe ~pme ~unternehmen ~firma ~gewerbe ~kmu",
    "person": "~person ~individual ~private_person ~persona ~persona_fisica ~cittadin* ~famiglia ~particular "
    "~particulier ~personne_physique ~privatperson ~naturliche_person",
    PRIVATE: "privat* paritari* privad* concertad* prive privee non_public* non_pubblic*",
}
"""A word marked `~` counts only in a column of statuses. `PRIVATE` says no more than "not public"."""
STATUS_HEADINGS = (
    "status stato estado estatus statut natura naturaleza giuridic* juridi* soggetto rechtsform legal trager* "
    "titularidad"
)
TARIFF_HEADINGS = "tarif* peaje atr"

YES = frozenset(("true", "yes", "y", "1", "x", "si", "vero", "oui", "vrai", "ja", "wahr", "verdadero"))
