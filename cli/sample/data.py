"""Made-up members of the sample programme, with some weeks of visits."""

import random
from datetime import timedelta
from functools import partial
from importlib import resources
from itertools import product

from cli.programme_file import load_programme
from shared.domain.basket import Channel, Sale
from shared.domain.language import Language
from shared.domain.points.account import Profile, Voucher
from shared.domain.points.actor import Actor, ActorKind
from shared.domain.points.entry import Origin
from shared.domain.points.evaluator import Pick
from shared.domain.points.ledger import Ledger
from shared.domain.points.purchase import Purchase
from shared.domain.programme import Programme, Tenant
from shared.domain.window import day_start
from shared.runtime.tokens import digest
from shared.services.membership import consents, members
from shared.services.points import ledgers
from shared.store.kinds.points import purchase_at
from shared.store.work import Work, transact

JANA_ID = "5a3b1c00-0000-4000-8000-000000000001"
JANA_CARD = "40010000001"
JANA_VOUCHER = "SAMPLE23CAFE"

_GUESTS = [
    ("Jana Kováčová", "jana", Language.EN, 16),
    ("Tomáš Dvořák", "tomas", Language.CS, 22),
    ("Lucía Romero", "lucia", Language.ES, 9),
    ("Martin Baláž", "martin", Language.SK, 30),
    ("Eva Horváthová", "eva", Language.SK, 12),
    ("Sam Carter", "sam", Language.EN, 6),
    ("Petra Černá", "petra", Language.CS, 18),
    ("Diego Navarro", "diego", Language.ES, 14),
    ("Zuzana Molnárová", "zuzana", Language.SK, 26),
    ("Ondřej Veselý", "ondrej", Language.CS, 20),
    ("Amara Okafor", "amara", Language.EN, 11),
    ("Peter Szabó", "peter", Language.SK, 28),
    ("Klára Nováková", "klara", Language.CS, 24),
    ("Marta Vidal", "marta", Language.ES, 4),
    ("Michal Hudák", "michal", Language.SK, 21),
    ("Hannah Weber", "hannah", Language.EN, 15),
]
_OCCASIONAL_GUESTS = [
    (f"{first} {last}", f"{first}.{last}".lower(), Language.EN, 1 + number % 4)
    for number, (first, last) in enumerate(
        product(("Alex", "Robin", "Nikola", "Sasha", "Kim", "Andrea"), ("Berger", "Costa", "Lang", "Moser"))
    )
]
_EVERYBODY = _GUESTS + _OCCASIONAL_GUESTS
_HISTORY = timedelta(weeks=9)
_COFFEE_MINOR = {"EUR": 320, "CZK": 7500}


def sample_programme() -> Programme:
    with resources.as_file(resources.files("cli.sample") / "programme.toml") as path:
        return load_programme(path)


def fixed_key(channel: Channel) -> str:
    """The keys in `events/`. They exist only in the memory of `invoke`."""
    return f"tp_blue-door_{digest(channel)[:4]:0>40}"


def add_sample_members(tenant: Tenant, most: int = len(_EVERYBODY)) -> None:
    for number in range(1, most + 1):
        transact(tenant.id, partial(_add_member, tenant, number))


def _add_member(tenant: Tenant, number: int, work: Work) -> None:
    name, mailbox, language, visits = _EVERYBODY[number - 1]
    phone = f"+4219051234{number:02}"
    profile = Profile(name=name, email=f"{mailbox}@example.com", language=language, phone=phone)
    ledger = members.open_account(work, tenant, f"{JANA_ID[:-2]}{number:02}", profile, f"{JANA_CARD[:-2]}{number:02}")
    ledger.account.created_at -= _HISTORY
    consents.record(work, ledger.account, number % 4 != 0, ledger.account.created_at)
    dice = random.Random(number)
    for visit, share in enumerate(sorted((dice.random() for _ in range(visits)), reverse=True)):
        purchase = _visit(ledger, dice, _HISTORY * share, f"sample-{number}-{visit}")
        work.put(purchase_at(purchase.origin), purchase)
    if ledger.account.id == JANA_ID:
        ledger.give_voucher(
            Voucher(code=JANA_VOUCHER, reward_id="free-coffee", expires_at=work.now + timedelta(days=30))
        )
    ledgers.save(work, tenant, ledger)


def _visit(ledger: Ledger, dice: random.Random, ago: timedelta, reference: str) -> Purchase:
    programme = ledger.programme
    venue = dice.choice(programme.venues)
    paid_minor = dice.randrange(80, 520) * (250 if venue.currency == "CZK" else 10)
    reward = programme.reward(dice.choice(["free-coffee", "five-off"]))
    spends = ledger.account.points >= reward.price_points + 100 and dice.random() < 0.3
    origin = Origin(
        channel=dice.choice([Channel.RBI, Channel.QERKO, Channel.CHEERFY]), reference=reference, venue_id=venue.id
    )
    midnight = day_start(programme.day_of(ledger.now - ago), programme.zone)
    in_opening_hours = midnight + timedelta(hours=11) + (ledger.now - ago - midnight) / 2
    costs = {"free-coffee": _COFFEE_MINOR[venue.currency]}
    sale = Sale(venue.id, in_opening_hours, venue.currency, paid_minor, reward_costs=costs)
    with ledger.journal.caused_by(Actor(kind=ActorKind.KEY, name=f"The till at {venue.name}")):
        return ledger.purchase(origin, sale, [Pick(reward).approved()] if spends else [])
