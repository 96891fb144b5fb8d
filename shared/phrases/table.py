"""What a guest reads in a payment app: the questions about a reward, and the words on a receipt."""

from shared.domain.dining.individual_bill import Complaint, IndividualBill, Topic
from shared.domain.language import Language
from shared.phrases.phrase import Phrase, points, points_as_object

TIP = Phrase(en="Tip", cs="Spropitné", sk="Prepitné", es="Propina")
BILL_CHANGED = Phrase(
    en="The staff have changed your bill. Please choose again.",
    cs="Obsluha váš účet změnila. Vyberte prosím znovu.",
    sk="Obsluha váš účet zmenila. Vyberte si, prosím, znova.",
    es="El personal ha cambiado tu cuenta. Vuelve a elegir.",
)

_POINTS = Phrase(en="points", cs="body", sk="body", es="puntos")
_STAMPS = Phrase(en="stamps", cs="razítka", sk="pečiatky", es="sellos")
_USE_THIS = Phrase(
    en="You have {points}. Use this reward: {reward}? If not, you only collect {unit}.",
    cs="Máte {points}. Chcete uplatnit tuto odměnu: {reward}? Pokud ne, {unit} jen sbíráte.",
    sk="Máte {points}. Chcete uplatniť túto odmenu: {reward}? Ak nie, {unit} iba zbierate.",
    es="Tienes {points}. ¿Quieres usar esta recompensa: {reward}? Si no, solo acumulas {unit}.",
)
_USE_ANY = Phrase(
    en="You have {points}. Use a reward on this bill? If not, you only collect {unit}.",
    cs="Máte {points}. Chcete na tento účet uplatnit odměnu? Pokud ne, {unit} jen sbíráte.",
    sk="Máte {points}. Chcete na tento účet uplatniť odmenu? Ak nie, {unit} iba zbierate.",
    es="Tienes {points}. ¿Quieres usar una recompensa en esta cuenta? Si no, solo acumulas {unit}.",
)
_WHICH = Phrase(
    en="Which reward? Enter its number.",
    cs="Kterou odměnu? Zadejte její číslo.",
    sk="Ktorú odmenu? Zadajte jej číslo.",
    es="¿Qué recompensa? Escribe su número.",
)
_UNANSWERED = Phrase(en="The answer is missing.", cs="Chybí odpověď.", sk="Chýba odpoveď.", es="Falta la respuesta.")
_YES_OR_NO = Phrase(
    en="Please answer yes or no.",
    cs="Odpovězte prosím ano, nebo ne.",
    sk="Odpovedzte, prosím, áno alebo nie.",
    es="Responde sí o no.",
)
_ONE_OF = Phrase(
    en="The answer must be a number from 1 to {last}.",
    cs="Odpověď musí být číslo od 1 do {last}.",
    sk="Odpoveď musí byť číslo od 1 do {last}.",
    es="La respuesta debe ser un número del 1 al {last}.",
)
_REWARD_GONE = Phrase(
    en="That reward is no longer available to you.",
    cs="Tuto odměnu už nemůžete uplatnit.",
    sk="Túto odmenu už nemôžete uplatniť.",
    es="Esa recompensa ya no está disponible para ti.",
)
_VOUCHER = Phrase(en="voucher", cs="poukaz", sk="poukaz", es="cupón")
_COLLECTING = Phrase(
    en="You collect {unit} with this bill.",
    cs="Za tento účet sbíráte {unit}.",
    sk="Za tento účet zbierate {unit}.",
    es="Con esta cuenta acumulas {unit}.",
)
_REWARDED = Phrase(
    en="Your reward: {reward}.", cs="Vaše odměna: {reward}.", sk="Vaša odmena: {reward}.", es="Tu recompensa: {reward}."
)


def question(bill: IndividualBill, in_stamps: bool = False) -> str:
    language = bill.language
    options = [_priced(one.title, one.points, bool(one.voucher_code), language, in_stamps) for one in bill.options]
    if bill.topic is Topic.WHICH:
        asked = "\n".join([_WHICH(language), *(f"{number}. {option}" for number, option in enumerate(options, 1))])
    else:
        phrase = _USE_THIS if len(options) == 1 else _USE_ANY
        balance = points_as_object(bill.points, language, in_stamps)
        asked = phrase(language, points=balance, reward=options[0], unit=_unit(language, in_stamps))
    return _after_complaint(bill, asked)


def description(bill: IndividualBill, in_stamps: bool = False) -> str:
    language = bill.language
    if bill.has_changed:
        return BILL_CHANGED(language)
    if not (reward := bill.reward):
        return _after_complaint(bill, _COLLECTING(language, unit=_unit(language, in_stamps)))
    paid = reward.redemption
    return _REWARDED(language, reward=_priced(reward.title, paid.points, bool(paid.voucher), language, in_stamps))


def _after_complaint(bill: IndividualBill, text: str) -> str:
    if bill.complaint is None:
        return text
    complaints = {
        Complaint.UNANSWERED: _UNANSWERED,
        Complaint.UNFIT: _ONE_OF if bill.topic is Topic.WHICH else _YES_OR_NO,
        Complaint.REWARD_GONE: _REWARD_GONE,
        Complaint.BILL_CHANGED: BILL_CHANGED,
    }
    return f"{complaints[bill.complaint](bill.language, last=len(bill.options))} {text}"


def _unit(language: Language, in_stamps: bool) -> str:
    return (_STAMPS if in_stamps else _POINTS)(language)


def _priced(title: str, price_points: int, by_voucher: bool, language: Language, in_stamps: bool) -> str:
    return f"{title} ({_VOUCHER(language) if by_voucher else points(price_points, language, in_stamps)})"
