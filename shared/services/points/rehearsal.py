"""The ledger's part of a keep-warm ping: a made-up member buys a few times, and nothing is stored."""

from functools import cache

from shared.domain.basket import Channel, Line, Sale
from shared.domain.points.account import Account, Profile
from shared.domain.points.entry import Origin
from shared.runtime import clock
from shared.services.points import ledgers
from shared.store import rehearsal
from shared.store.calls import Patience
from shared.store.kinds.points import ACCOUNT, purchase_at
from shared.store.work import Work


@cache
def rehearse_once() -> None:
    tenant = rehearsal.made_up_tenant()
    profile = Profile.model_validate({"name": "Ping", "email": "ping@example.com", "birthday": "2000-01-01"})
    account = Account(id="ping", created_at=clock.now(), card_number="1", profile=profile)
    for number in range(rehearsal.ROUNDS):
        work = Work(tenant.id, Patience(), {})
        ledger = ledgers.ledger_of(tenant, account, work.now)
        origin = Origin(channel=Channel.ADMIN, reference=str(number), venue_id="ping")
        work.put(purchase_at(origin), ledger.purchase(origin, Sale("ping", work.now, "EUR", 100, [Line("ping", 100)])))
        ledgers.save(work, tenant, ledger)
        rehearsal.send_nowhere(work)
        account = ACCOUNT.decode(ACCOUNT.encode(ACCOUNT.at(account.id).key(tenant.id), account, "0"))
