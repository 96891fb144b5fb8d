"""The import paths of earlier releases. Our own code uses the new ones.

The finder is the last that Python asks, so it costs an import that succeeds nothing.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "domain.account": "domain.points.account",
    "domain.audit": "domain.accounting.audit",
    "domain.bill": "domain.dining.bill",
    "domain.bill_items": "domain.dining.bill_items",
    "domain.bill_payment": "domain.dining.payment",
    "domain.card_authorization": "domain.dining.card_authorization",
    "domain.earning": "domain.points.earning",
    "domain.effects": "domain.points.effects",
    "domain.entry": "domain.points.entry",
    "domain.erasure": "domain.points.erasure",
    "domain.evaluator": "domain.points.evaluator",
    "domain.imports": "domain.moving",
    "domain.individual_bill": "domain.dining.individual_bill",
    "domain.journal": "domain.points.journal",
    "domain.keys": "domain.identity.keys",
    "domain.ledger": "domain.points.ledger",
    "domain.lots": "domain.points.lots",
    "domain.occasions": "domain.points.calendar",
    "domain.offer": "domain.register",
    "domain.order": "domain.kiosk.order",
    "domain.purchase": "domain.points.purchase",
    "domain.receipt": "domain.dining.receipt",
    "domain.report": "domain.accounting.report",
    "domain.simulation": "domain.points.basket_trial",
    "domain.staff": "domain.identity.staff",
    "domain.ticket": "domain.ticketing.ticket",
    "domain.ticket_booking": "domain.ticketing.booking",
    "domain.tiers": "domain.points.tiers",
    "domain.webhook": "domain.deliveries",
    "services.access": "services.identity.access",
    "services.adjustments": "services.points.adjustments",
    "services.announcements": "services.deliveries.announcements",
    "services.audit": "services.accounting.audit",
    "services.bill_payments": "services.dining.bill_payments",
    "services.bills": "services.dining.bills",
    "services.books": "services.points.listings",
    "services.card_authority": "services.dining.card_authority",
    "services.card_tokens": "services.dining.card_tokens store.kinds.dining",
    "services.change_log": "services.identity.change_log store.kinds.identity",
    "services.coupons": "services.ticketing.voucher_scans",
    "services.dead_letters": "services.deliveries.dead_letters",
    "services.exports": "services.moving.exports",
    "services.forwarding": "services.ticketing.forwarding store.kinds.ticketing",
    "services.guest_sessions": "services.membership.guest_sessions",
    "services.identification": "services.kiosk.identification",
    "services.imports": "services.moving.imports services.membership.waiting_rows store.kinds.moving",
    "services.individual_bills": "services.dining.individual_bills",
    "services.intake": "services.moving.imported_rows",
    "services.keys": "services.identity.keys",
    "services.kiosk_codes": "services.kiosk.kiosk_codes",
    "services.ledgers": "services.points.ledgers",
    "services.limits": "services.identity.rate_limits",
    "services.link_requests": "services.identity.link_requests",
    "services.members": "services.membership.members",
    "services.offers": "services.register",
    "services.open_sales": "services.kiosk.without_order",
    "services.orders": "services.kiosk.orders",
    "services.passes": "services.identity.passes store.kinds.identity",
    "services.personal_data": "services.membership.personal_data",
    "services.picks": "services.kiosk.wanted_rewards",
    "services.prospects": "services.points.next_rewards",
    "services.purchases": "services.points.purchases",
    "services.qerko_accounts": "services.dining.qerko_accounts",
    "services.report": "services.accounting.report",
    "services.review": "services.points.due_accounts",
    "services.rewards": "services.points.approval",
    "services.simulation": "services.points.basket_trials",
    "services.staff": "services.identity.staff",
    "services.staff_codes": "services.dining.staff_codes store.kinds.card_links",
    "services.tickets": "services.ticketing.tickets",
    "services.vouchers": "services.points.vouchers",
    "services.webhooks": "services.deliveries.webhooks",
    "store.bill_items": "store.kinds.dining store.kinds.card_links",
    "store.ledger_items": "store.kinds.points",
    "store.order_items": "store.kinds.kiosk",
    "store.retired_items": "store.kinds.membership",
    "store.tenant_items": "store.kinds.programmes store.kinds.keys store.kinds.identity",
}
"""Below `shared`: a module's former path, and the modules that hold its names now, the main one first."""


class _Forwarding(ModuleType):
    """Reads and sets each name in the module that has it, so that patching by the former path works too."""

    def __getattr__(self, name: str) -> object:
        if name == "__all__":
            return [known for home in _homes(self.__name__) for known in vars(home) if not known.startswith("_")]
        return getattr(self._home_of(name), name)

    def __setattr__(self, name: str, value: object) -> None:
        if name.startswith("__"):
            super().__setattr__(name, value)
        else:
            setattr(self._home_of(name), name, value)

    def __delattr__(self, name: str) -> None:
        delattr(self._home_of(name), name)

    def _home_of(self, name: str) -> ModuleType:
        homes = _homes(self.__name__)
        return next((home for home in homes if hasattr(home, name)), homes[0])


def _homes(former_path: str) -> list[ModuleType]:
    return [importlib.import_module(f"shared.{path}") for path in MOVED[former_path.removeprefix("shared.")].split()]


class _Finder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith("shared.") and name.removeprefix("shared.") in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]  # importlib.abc would slow every cold start.
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # Python hands out whatever it finds in `sys.modules` afterwards.
        main, *others = _homes(module.__name__)
        sys.modules[module.__name__] = _Forwarding(module.__name__, main.__doc__) if others else main


def install() -> None:
    sys.meta_path.append(_Finder())
