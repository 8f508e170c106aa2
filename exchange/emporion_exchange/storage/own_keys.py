"""An exchange's self-signed certificate and a class's door, kept so that its address stays."""

import ssl
from datetime import UTC, datetime, timedelta
from pathlib import Path

from pydantic import BaseModel, ValidationError

from emporion_shared.invitations import new_door, pin_of
from emporion_shared.refusals import BadInput
from emporion_shared.text_files import write_private

CERTIFICATE, KEYS = "certificate.pem", "keys.json"


class OwnKeys(BaseModel):
    pin: str
    door: str
    port: int = 0  # where it last listened


def own_keys(folder: Path) -> OwnKeys:
    """They are made when first asked for, and anew if they were lost."""
    if not ((folder / KEYS).is_file() and (folder / CERTIFICATE).is_file()):
        key, certificate = _self_signed()
        write_private(folder / CERTIFICATE, key + certificate)
        keep(folder, OwnKeys(pin=pin_of(ssl.PEM_cert_to_DER_cert(certificate)), door=new_door()))
    try:
        return OwnKeys.model_validate_json((folder / KEYS).read_bytes())
    except ValidationError:
        raise BadInput(f"{folder / KEYS} is damaged; delete it to get a new certificate") from None


def keep(folder: Path, keys: OwnKeys) -> None:
    write_private(folder / KEYS, keys.model_dump_json())


def _self_signed() -> tuple[str, str]:
    from cryptography import x509  # slow to load, and seldom needed
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Emporion")])
    # Laptops that are never online often have a wrong date, and the pin is what is trusted.
    certificate = x509.CertificateBuilder(
        name, name, key.public_key(), x509.random_serial_number(),
        datetime(2000, 1, 1, tzinfo=UTC), now + timedelta(days=7300),
    ).sign(key, hashes.SHA256())  # fmt: skip
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return secret.decode(), certificate.public_bytes(pem).decode()
