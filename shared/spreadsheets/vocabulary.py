"""What people and other products call the columns of a member list. All is in small letters, without accents."""


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Whole titles, by field.
EXACT = {
    "name": "fullname jmenoaprijmeni celejmeno menoapriezvisko celemeno nombrecompleto nombreyapellidos",
    "language": "language",
    "consented": "cardconsentat",
    "marketing": "marketingconsent",
}
PLAIN = {
    "cardNumber": """cardnumber cardno cardnr cardnum loyaltycardnumber loyaltycardno loyaltycard cardid cardcode
        loyaltynumber membershipnumber membershipno membernumber memberno barcode cislokarty ckarty karta
        vernostnikarta vernostnakarta numerodetarjeta numerotarjeta notarjeta nodetarjeta ntarjeta ndetarjeta
        numtarjeta tarjeta kartennummer kartennr kundenkarte card carovykod ciarovykod codigodebarras""",
    "points": """points pointsbalance pointbalance balancepoints openingbalance openingpoints currentpoints
        availablepoints remainingpoints loyaltypoints pts body pocetbodu pocetbodov stavbodu stavbodov zustatekbodu
        zostatokbodov puntos saldodepuntos saldopuntos punkte punktestand treuepunkte bonuspunkte""",
    "name": "name membername customername guestname jmeno meno nombre",
    "firstName": "firstname givenname forename krestnijmeno krstnemeno vorname",
    "lastName": "lastname surname familyname prijmeni priezvisko apellidos apellido nachname",
    "email": "email emailaddress mail customeremail memberemail emailovaadresa emailadresse correoelectronico correo",
    "phone": "phone phonenumber mobilephone mobilenumber cellphone telefonnummer handynummer",
    "birthday": """birthday dateofbirth birthdate dob born datumnarozeni narozeniny datumnarodenia narodeniny
        fechadenacimiento fechanacimiento cumpleanos geburtsdatum geburtstag birthdayday dayofbirth""",
    "birthMonth": "birthmonth birthdaymonth monthofbirth mesicnarozeni mesiacnarodenia mesdenacimiento",
    "birthYear": "birthyear birthdayyear yearofbirth roknarozeni roknarodenia anodenacimiento",
    "language": "lang locale preferredlanguage jazyk idioma sprache",
    "blocked": """blocked isblocked locked suspended disabled blokovana zablokovana blokovano zablokovano bloqueada
        bloqueado gesperrt status cardstatus memberstatus accountstatus state cardstate stav stavkarty estado""",
    "active": "active isactive enabled aktivni aktivna aktivny activo activa aktiv",
    "joined": """joined joindate joineddate datejoined joinedat joinedon joiningdate membersince customersince
        enrolled enrolledat enrolledon enrollmentdate enrolmentdate registered registeredat registeredon
        registrationdate signupdate datumregistrace datumregistracie clenemod clenomod fechadealta fechaalta
        fechaderegistro mitgliedseit""",
    "consented": "consented consentedat consentdate termsaccepted acceptedterms",
    "marketing": """marketing newsletter acceptsmarketing acceptsemailmarketing emailmarketing emailmarketingconsent
        marketingoptin emailoptin newsletteroptin newsletterconsent newslettersubscribed emailsubscriptionstatus
        souhlassmarketingem marketingovysouhlas obchodnisdeleni novinky suhlassmarketingom marketingovysuhlas
        boletin aceptamarketing aceptapublicidad""",
    "marketingSince": "marketingconsentat marketingconsentdate marketingsince newslettersince subscribedat optindate",
    "nextExpiry": """nextexpiry nextexpiration pointsexpiry pointsexpirydate pointsexpiration pointsexpirationdate
        pointsexpire pointsexpireon pointsexpireat pointsvaliduntil platnostbodu platnostbodov expiracebodu
        caducidadpuntos caducidaddepuntos""",
    "expiringThen": "expiringthen expiringpoints pointsexpiring pointstoexpire",
    "pointsByLastDay": "pointsbylastday",
    "tier": """tier tiername currenttier viptier viptiername loyaltytier membershiptier level membershiplevel
        loyaltylevel uroven nivel stufe""",
    "tierProgress": "tierprogress tierpoints statuspoints qualifyingpoints",
    "grantedTier": "grantedtier",
    "tierUntil": """granteduntil tieruntil tierexpiry tierexpirydate tierexpiration tierexpirationdate tierexpiresat
        tiervaliduntil tierenddate""",
    "vouchers": "vouchers",
    "otherCards": "othercards",
}
LOOSE = {
    "cardNumber": "code customercode membercode loyaltycode kod codigo ean",
    "points": "balance currentbalance zustatek zostatok saldo totalpoints stamps",
    "name": "customer member guest partner client displayname zakaznik cliente kunde",
    "joined": "created createdat createdon createddate datecreated creationdate",
    "nextExpiry": "expiry expirydate expiration expirationdate expires expiresat expireson",
}
SUSPECT = {
    "cardNumber": "kundennummer kundennr mitgliedsnummer mitgliedsnr",
    "points": "gesamtpunkte",
}

# Single words, for titles that are not listed whole.
FILLERS = _set("s of the de del la na")
WHOSE = _set("customer member guest client user zakaznika cliente")
_LOYALTY = _set(
    "loyalty reward rewards club membership vernostni vernostne vernostna vernostnich vernostnych fidelidad"
)

POINTS = _set("point points pts body bodu bodov bodovy bodove puntos punkte punkty punktow punti pontos pontok")
OF_A_BALANCE = (
    WHOSE
    | _LOYALTY
    | _set(
        """balance bal approved current available remaining left unused spendable redeemable usable opening account
        number no count bonus aktualni aktualny aktualne zbyvajici zbyva zostavajuce dostupne zustatek zostatok stav
        pocet konto saldo actual actuales disponibles restantes aktuelle"""
    )
)
TOTAL = _set("total celkem celkom celkovy spolu totales gesamt")
SPENT = _set(
    """redeemed spent used expired claimed vycerpane vycerpano cerpane uplatnene uplatneno utracene pouzite minute
    canjeados usados gastados eingeloste"""
)
LIKE_POINTS = _set(
    """balance zustatek zostatok saldo credit credits kredit guthaben bonus wallet cashback stamp stamps razitka
    peciatky sellos stars coins miles punches score reward rewards"""
)
NO_AMOUNT = _set("rate ratio percent multiplier limit id code name tier level status")
LEFT = _set("balance available remaining left current unused zustatek zostatok saldo")
BARE_AMOUNT = _set("value amount total hodnota valor")
CURRENCIES = _set("eur euro euros czk kc usd gbp pln huf chf")
CURRENCY = _set("currency currencycode mena moneda divisa wahrung")
STATUS = _set("status state stav estado")
MAILING = _set("email mail sms marketing newsletter subscription subscribed push app order payment")

CARD = _set("card karta karty karte tarjeta barcode")
CARRIER = _set("rfid nfc qr qrcode chip cip fob serial")
NUMBER = _set("number no nr num n c id code cislo kod numero codigo")
OF_A_NUMBER = NUMBER | WHOSE | _LOYALTY | _set("serial seriove zakaznicka zakaznicke klubove")
LIKE_A_CARD = _LOYALTY | _set("member account reference external customer client zakaznika clena socio cliente")
SURELY_A_CARD = CARD | CARRIER | _LOYALTY
NO_CARD = _set(
    """type status name level tier expiry expiration date issued valid count credit debit gift payment balance typ
    druh stav platnost tipo"""
)

OF_A_FLAG = WHOSE | CARD | FILLERS | _set("is was je account flag")
"""What stands beside `lost` or `valid` in the title of a column of yes and no."""

EMAIL = _set("email mail")
PHONE = _set("phone telephone tel mobile mobil cell telefon telefonu telefonni telefonne telefono movil celular handy")
OF_A_CONTACT = WHOSE | NUMBER - {"id", "code", "kod", "codigo"} | _set("e address primary main contact mobilni mobilny")

HARMLESS = NO_AMOUNT | _set(
    """date at card program programme
    count visits visit orders order transactions purchases spend spent sales amount value revenue average discount
    zip postal postcode psc cp plz age year month day number no nr num phone fax street house address tax vat ico dic
    rating leid gmtoff dstoff latitude longitude row index line store branch venue location group gender sex note
    notes memo comment marketing newsletter consent opt subscribed sms sleva zlava navstev navstevy obrat utrata cislo
    vek rok poznamka visitas descuento edad numero"""
)
"""A column of numbers with one of these in its title holds no points."""
