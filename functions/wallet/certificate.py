"""Tells CloudWatch whether the wallets' credentials need an operator."""

from aws_lambda_powertools.utilities.typing import LambdaContext

from shared.runtime import telemetry
from shared.runtime.http import Event
from shared.services.wallet import credentials
from shared.services.wallet.credentials import State, Wallet


def handler(event: Event, context: LambdaContext) -> Event:
    with telemetry.invocation(context):
        states = {str(wallet): credentials.status(wallet).state for wallet in Wallet}
        failing = {wallet: state for wallet, state in states.items() if state not in (State.ABSENT, State.WORKING)}
        telemetry.count("WalletCredentialsFailing", len(failing))
        if failing:
            telemetry.logger.warning("A wallet's credentials must be replaced", wallets=failing)
    return dict(states)
