"""When an exchange speaks TLS. Nothing here listens anywhere but on loopback."""

import ssl

import pytest

from emporion_exchange.hosting import Hosting
from emporion_exchange.storage.own_keys import own_keys
from emporion_shared.refusals import BadInput


def place(folder, address, certificate=None):
    return Hosting(folder, address, 8750, print, certificate=certificate).place(
        address, 8750, False
    )


def test_only_loopback_is_ever_plain(tmp_path):
    assert [place(tmp_path, each).url for each in ("127.0.0.1", "::1")] == [
        "http://127.0.0.1:8750", "http://[::1]:8750",
    ]  # fmt: skip
    assert list(tmp_path.iterdir()) == []
    outside = place(tmp_path, "192.0.2.7")
    assert (outside.url, outside.invitation) == (
        f"https://192.0.2.7:8750#{own_keys(tmp_path).pin}",
        None,
    )
    assert place(tmp_path, "192.0.2.7") == outside


def test_a_certificate_of_ones_own_is_served_and_a_wrong_one_is_refused(servers, tmp_path):
    own_keys(tmp_path)
    with pytest.raises(BadInput, match=r"--certificate: .*keys.json must be a PEM file"):
        place(tmp_path, "127.0.0.1", tmp_path / "keys.json")
    servers.mock("--no-robots", "--at", "D-2 09:00").crash()
    url = servers.start("serve", "--certificate", str(tmp_path / "certificate.pem")).url
    assert url.startswith("https://127.0.0.1:")
    shown = ssl.get_server_certificate(("127.0.0.1", int(url.rpartition(":")[2])))
    assert shown in (tmp_path / "certificate.pem").read_text()
