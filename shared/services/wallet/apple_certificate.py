"""Apple's pass certificate with its key and its intermediate: reading them, checking them, and signing."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7, pkcs12
from cryptography.x509.oid import NameOID

from shared.domain.errors import InvalidInput

_PEM_BLOCK = re.compile(rb"-----BEGIN ([A-Z0-9 ]+)-----.*?-----END \1-----", re.DOTALL)


@dataclass(frozen=True, eq=False, slots=True)
class Signer:
    key: RSAPrivateKey
    certificate: x509.Certificate
    intermediate: x509.Certificate

    @property
    def pass_type(self) -> str:
        return _named(self.certificate.subject, NameOID.USER_ID)

    @property
    def team(self) -> str:
        return _named(self.certificate.subject, NameOID.ORGANIZATIONAL_UNIT_NAME)

    @property
    def valid_until(self) -> datetime:
        return min(self.certificate.not_valid_after_utc, self.intermediate.not_valid_after_utc)

    def pem(self, password: bytes | None = None) -> str:
        lock = serialization.BestAvailableEncryption(password) if password else serialization.NoEncryption()
        key = self.key.private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, lock)
        chain = self.certificate.public_bytes(Encoding.PEM) + self.intermediate.public_bytes(Encoding.PEM)
        return (key + chain).decode()

    def sign(self, manifest: bytes) -> bytes:
        return (
            pkcs7.PKCS7SignatureBuilder()
            .set_data(manifest)
            .add_signer(self.certificate, self.key, hashes.SHA256())
            .add_certificate(self.intermediate)
            .sign(Encoding.DER, [pkcs7.PKCS7Options.DetachedSignature, pkcs7.PKCS7Options.Binary])
        )


@lru_cache(maxsize=2)
def stored_signer(pem: str) -> Signer:
    return read_signer({"the parameter": pem.encode()})


def read_signer(files: Mapping[str, bytes], password: str | None = None) -> Signer:
    """From .p12, .cer and PEM files, by their names, in any order."""
    parts = [
        part for name, data in files.items() for part in _parts(name, data, password.encode() if password else None)
    ]
    keys = [part for part in parts if isinstance(part, RSAPrivateKey)]
    certificates = [part for part in parts if isinstance(part, x509.Certificate)]
    for_passes = [one for one in certificates if _named(one.subject, NameOID.USER_ID).startswith("pass.")]
    if not for_passes:
        raise InvalidInput.at("", "There is no Pass Type ID certificate, whose user id begins with 'pass.'")
    if not keys:
        raise InvalidInput.at("", "There is no private RSA key. Export the certificate together with its key, as .p12")
    pairs = [(key, one) for one in for_passes for key in keys if one.public_key() == key.public_key()]
    if not pairs:
        raise InvalidInput.at("", "The private key is not that of the pass certificate")
    key, certificate = max(pairs, key=lambda pair: pair[1].not_valid_after_utc)
    if not _named(certificate.subject, NameOID.ORGANIZATIONAL_UNIT_NAME):
        raise InvalidInput.at("", "The pass certificate names no team")
    for candidate in certificates:
        with suppress(ValueError, TypeError, InvalidSignature):
            certificate.verify_directly_issued_by(candidate)
            return Signer(key, certificate, candidate)
    issuer = " ".join(
        _named(certificate.issuer, oid) for oid in (NameOID.COMMON_NAME, NameOID.ORGANIZATIONAL_UNIT_NAME)
    )
    raise InvalidInput.at("", f"Apple's intermediate certificate is missing. Add the file of '{issuer.strip()}'")


def _parts(name: str, data: bytes, password: bytes | None) -> list[object]:
    try:
        if blocks := list(_PEM_BLOCK.finditer(data)):
            return [_from_pem(block[1], block[0], password) for block in blocks]
        with suppress(ValueError):
            return [x509.load_der_x509_certificate(data)]
        key, certificate, others = pkcs12.load_key_and_certificates(data, password)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise InvalidInput.at(name, "is not a .p12, .cer or PEM file, or its password is missing or wrong") from None
    return [key, certificate, *others]


def _from_pem(label: bytes, block: bytes, password: bytes | None) -> object:
    if label.endswith(b"PRIVATE KEY"):
        # Proving the primes would cost every cold start some 50 ms, and the key is the operator's own.
        return serialization.load_pem_private_key(
            block, password if b"ENCRYPTED" in block else None, unsafe_skip_rsa_key_validation=True
        )
    return x509.load_pem_x509_certificate(block) if label == b"CERTIFICATE" else None


def _named(name: x509.Name, oid: x509.ObjectIdentifier) -> str:
    return next((str(attribute.value) for attribute in name.get_attributes_for_oid(oid)), "")
