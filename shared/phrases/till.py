"""What a till shows its cashier or guest."""

from shared.domain.language import Language
from shared.domain.points.evaluator import Failure, Rule
from shared.phrases.phrase import Phrase

BAD_KEY = Phrase(
    en="The API key is missing or not valid.",
    cs="Klíč API chybí nebo není platný.",
    sk="Kľúč API chýba alebo nie je platný.",
    es="Falta la clave de API o no es válida.",
)
BAD_REQUEST = Phrase(
    en="The request is not valid: {cause}",
    cs="Požadavek není platný: {cause}",
    sk="Požiadavka nie je platná: {cause}",
    es="La solicitud no es válida: {cause}",
)
TRY_AGAIN = Phrase(
    en="The loyalty service is busy. Please try again.",
    cs="Věrnostní systém je zaneprázdněn. Zkuste to prosím znovu.",
    sk="Vernostný systém je zaneprázdnený. Skúste to, prosím, znova.",
    es="El servicio de fidelización está ocupado. Inténtelo de nuevo.",
)
CARD_NEEDED = Phrase(
    en="Scan the guest's loyalty card.",
    cs="Načtěte věrnostní kartu hosta.",
    sk="Načítajte vernostnú kartu hosťa.",
    es="Escanee la tarjeta de fidelización del cliente.",
)
UNKNOWN_CARD = Phrase(
    en="This loyalty card is not known.",
    cs="Tuto věrnostní kartu neznáme.",
    sk="Túto vernostnú kartu nepoznáme.",
    es="No se reconoce esta tarjeta de fidelización.",
)
BLOCKED_CARD = Phrase(
    en="This loyalty card is blocked.",
    cs="Tato věrnostní karta je zablokovaná.",
    sk="Táto vernostná karta je zablokovaná.",
    es="Esta tarjeta de fidelización está bloqueada.",
)
UNKNOWN_REWARD = Phrase(
    en="The reward was not found. Load the rewards again.",
    cs="Odměna nebyla nalezena. Načtěte odměny znovu.",
    sk="Odmena sa nenašla. Načítajte odmeny znova.",
    es="No se ha encontrado la recompensa. Vuelva a cargar las recompensas.",
)
ALREADY_CLAIMED = Phrase(
    en="The reward is claimed already. Load the rewards again to use it once more.",
    cs="Odměna už byla uplatněna. Pro další použití načtěte odměny znovu.",
    sk="Odmena už bola uplatnená. Na ďalšie použitie načítajte odmeny znova.",
    es="La recompensa ya se ha canjeado. Vuelva a cargar las recompensas para usarla otra vez.",
)
VOUCHER_GONE = Phrase(
    en="The voucher has been used, or has expired.",
    cs="Poukaz už byl použit, nebo jeho platnost skončila.",
    sk="Poukaz už bol použitý alebo sa jeho platnosť skončila.",
    es="El cupón ya se ha usado o ha caducado.",
)
CARD_HOLDER = Phrase(en="Card {number}", cs="Karta {number}", sk="Karta {number}", es="Tarjeta {number}")
VOUCHER_TITLE = Phrase(en="Voucher: {title}", cs="Poukaz: {title}", sk="Poukaz: {title}", es="Cupón: {title}")

_FAILED = {
    Rule.STARTS_AT: Phrase(
        en="The reward is not available yet.",
        cs="Odměna ještě není k dispozici.",
        sk="Odmena ešte nie je k dispozícii.",
        es="La recompensa aún no está disponible.",
    ),
    Rule.ENDS_AT: Phrase(
        en="The reward has ended.",
        cs="Platnost odměny skončila.",
        sk="Platnosť odmeny sa skončila.",
        es="La recompensa ha caducado.",
    ),
    Rule.WEEKDAY: Phrase(
        en="The reward is not available today.",
        cs="Odměna dnes neplatí.",
        sk="Odmena dnes neplatí.",
        es="La recompensa no está disponible hoy.",
    ),
    Rule.VENUE: Phrase(
        en="The reward is not available at this venue.",
        cs="Odměna v této provozovně neplatí.",
        sk="Odmena v tejto prevádzke neplatí.",
        es="La recompensa no está disponible en este local.",
    ),
    Rule.SERVICE_MODE: Phrase(
        en="The reward is not available for this kind of order.",
        cs="Odměna pro tento druh objednávky neplatí.",
        sk="Odmena pre tento druh objednávky neplatí.",
        es="La recompensa no está disponible para este tipo de pedido.",
    ),
    Rule.CURRENCY: Phrase(
        en="The reward is not available in {current}.",
        cs="Odměna v měně {current} neplatí.",
        sk="Odmena v mene {current} neplatí.",
        es="La recompensa no está disponible en {current}.",
    ),
    Rule.MIN_SPEND: Phrase(
        en="The reward needs a bill of at least {target}.",
        cs="Odměna platí při útratě alespoň {target}.",
        sk="Odmena platí pri nákupe aspoň za {target}.",
        es="La recompensa requiere una cuenta de al menos {target}.",
    ),
    Rule.MATCHING_ITEM: Phrase(
        en="Nothing on the bill fits the reward.",
        cs="Na účtu není nic, na co by se odměna vztahovala.",
        sk="Na účte nie je nič, na čo by sa odmena vzťahovala.",
        es="Ningún artículo de la cuenta corresponde a la recompensa.",
    ),
    Rule.MEMBER: Phrase(
        en="The reward is for members only.",
        cs="Odměna je jen pro členy.",
        sk="Odmena je len pre členov.",
        es="La recompensa es solo para socios.",
    ),
    Rule.TIER: Phrase(
        en="The reward is for another tier.",
        cs="Odměna je určena pro jinou úroveň.",
        sk="Odmena je určená pre inú úroveň.",
        es="La recompensa es para otro nivel.",
    ),
    Rule.VOUCHER: Phrase(
        en="The reward needs an unused voucher.",
        cs="K odměně je potřeba nepoužitý poukaz.",
        sk="Na odmenu je potrebný nepoužitý poukaz.",
        es="La recompensa requiere un cupón sin usar.",
    ),
    Rule.TOTAL_LIMIT: Phrase(
        en="The reward has run out.",
        cs="Odměna je vyčerpaná.",
        sk="Odmena je vyčerpaná.",
        es="La recompensa se ha agotado.",
    ),
    Rule.PER_MEMBER_LIMIT: Phrase(
        en="The guest has reached the limit for this reward ({target}).",
        cs="Host dosáhl limitu této odměny ({target}).",
        sk="Hosť dosiahol limit tejto odmeny ({target}).",
        es="El cliente ha alcanzado el límite de esta recompensa ({target}).",
    ),
    Rule.PER_ORDER_LIMIT: Phrase(
        en="The order is over the limit for this reward ({target}).",
        cs="Objednávka překračuje limit této odměny ({target}).",
        sk="Objednávka prekračuje limit tejto odmeny ({target}).",
        es="El pedido supera el límite de esta recompensa ({target}).",
    ),
    Rule.REWARDS_PER_ORDER: Phrase(
        en="The order has more rewards than allowed ({target}).",
        cs="Objednávka má více odměn, než je povoleno ({target}).",
        sk="Objednávka má viac odmien, než je povolené ({target}).",
        es="El pedido tiene más recompensas de las permitidas ({target}).",
    ),
    Rule.POINTS: Phrase(
        en="Not enough points: {target} needed, {current} available.",
        cs="Nedostatek bodů: potřeba {target}, k dispozici {current}.",
        sk="Nedostatok bodov: potrebných {target}, k dispozícii {current}.",
        es="Puntos insuficientes: se necesitan {target} y hay {current}.",
    ),
}
_TOO_FEW_STAMPS = Phrase(
    en="Not enough stamps: {target} needed, {current} available.",
    cs="Nedostatek razítek: potřeba {target}, k dispozici {current}.",
    sk="Nedostatok pečiatok: potrebných {target}, k dispozícii {current}.",
    es="Sellos insuficientes: se necesitan {target} y hay {current}.",
)


def explain(failure: Failure, language: Language, in_stamps: bool = False) -> str:
    phrase = _TOO_FEW_STAMPS if in_stamps and failure.rule is Rule.POINTS else _FAILED[failure.rule]
    return phrase(language, current=failure.current, target=failure.target)
