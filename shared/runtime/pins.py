"""A PIN is short, so it is stored under a slow hash with a salt."""

import hashlib
import hmac
import secrets


def hashed(pin: str, salt: str | None = None) -> str:
    salt = salt or secrets.token_hex(16)
    return f"{salt}:{hashlib.scrypt(pin.encode(), salt=salt.encode(), n=2**14, r=8, p=1, dklen=32).hex()}"


def matches(pin: str, stored: str) -> bool:
    return hmac.compare_digest(hashed(pin, stored.partition(":")[0]), stored)
