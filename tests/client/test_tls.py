"""Which certificates the SDK trusts, for its requests and its sockets alike."""

import asyncio
import ssl
from contextlib import aclosing
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from emporion_client.sdk import Client, Unreachable


def write_certificate(folder):
    """For localhost, and its own authority."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "A company")])
    day, pem = timedelta(days=1), serialization.Encoding.PEM
    public = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), False)
        .sign(key, hashes.SHA256())
        .public_bytes(pem)
    )
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (folder / "authority.pem").write_bytes(public)
    (folder / "server.pem").write_bytes(secret + public)
    return folder / "authority.pem", folder / "server.pem"


def test_a_companys_authority_is_trusted_once_it_is_named_or_installed(
    servers, tmp_path, monkeypatch
):
    authority, certificate = write_certificate(tmp_path)
    servers.mock("--no-robots", "--at", "D-2 09:00").crash()
    by_number = servers.start("serve", "--certificate", str(certificate)).url
    by_name = by_number.replace("127.0.0.1", "localhost")

    async def visit(url):
        async with Client(url) as client, aclosing(client.events()) as events:
            await client.log_in("supplier", servers.passwords["supplier"])
            return (await asyncio.wait_for(anext(events), 10)).type

    def is_refused(url):
        with pytest.raises(Unreachable, match="is not trusted, so nothing was sent"):
            asyncio.run(visit(url))

    monkeypatch.delenv("SSL_CERT_DIR", raising=False)
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    is_refused(by_name)
    with pytest.raises(Unreachable, match="its address has https://"):
        asyncio.run(visit(by_number.replace("https:", "http:")))

    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    assert asyncio.run(visit(by_name)) == "connected"
    is_refused(by_number)

    monkeypatch.delenv("SSL_CERT_FILE")
    monkeypatch.setattr(
        ssl.SSLContext, "load_default_certs", lambda self, *_: self.load_verify_locations(authority)
    )
    assert asyncio.run(visit(by_name)) == "connected"

    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "missing.pem"))
    is_refused(by_name)
