"""Wallet credentials that Apple and Google have never heard of. Their passes are whole, but no phone takes them."""

from datetime import timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa

from shared.messaging.secrets import wallet_path
from shared.runtime import aws, clock
from shared.runtime.settings import settings
from shared.services.wallet.apple_certificate import Signer
from shared.services.wallet.credentials import Wallet
from shared.services.wallet.google_account import Issuer

_AUTHORITY = "CN=Tillpoints throw-away authority"
_HOLDER = "OU=THROWAWAY0,CN=Pass Type ID: pass.example.tillpoints,UID=pass.example.tillpoints"
_ISSUER_ID = "3388000000000000000"


def make_credentials() -> dict[Wallet, str]:
    """One key serves for all, since making one is the slow part."""
    key = rsa.generate_private_key(65537, 2048)
    authority, holder = map(x509.Name.from_rfc4514_string, (_AUTHORITY, _HOLDER))

    def certify(name: x509.Name) -> x509.Certificate:
        start, end = clock.now() - timedelta(days=1), clock.now() + timedelta(days=365)
        unsigned = x509.CertificateBuilder(authority, name, key.public_key(), x509.random_serial_number())
        unsigned = unsigned.not_valid_before(start).not_valid_after(end)
        return unsigned.add_extension(x509.BasicConstraints(name == authority, None), True).sign(key, hashes.SHA256())

    return {
        Wallet.APPLE: Signer(key, certify(holder), certify(authority)).pem(),
        Wallet.GOOGLE: Issuer(_ISSUER_ID, "dev@tillpoints.example", key).json(),
    }


def store(credentials: dict[Wallet, str]) -> list[str]:
    """Returns the parameters' names."""
    values = {wallet_path(settings().secrets_path, wallet): value for wallet, value in credentials.items()}
    for path, value in values.items():
        aws.ssm().put_parameter(Name=path, Value=value, Type="SecureString", Tier="Advanced", Overwrite=True)
    return list(values)
