"""An invitation to a class: where it is, which certificate it has, and the word that admits."""

import hashlib
import re
import secrets
import zlib
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import Self
from urllib.parse import urlsplit

from emporion_shared.language import text
from emporion_shared.launch import USUAL_PORT
from emporion_shared.refusals import Refusal

PIN_LETTERS, DOOR_LETTERS = 8, 4

_LETTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: none can be taken for another
# So that a Greek keyboard, and a misread O or I, do no harm.
_LOOKALIKES = str.maketrans("OILΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "011ABEZH1KMN0PTYX", " -–")
_HOME_NETWORK = int(IPv4Address("192.168.0.0"))
# By the letters of the address: its bits. Those that are left over check the whole code.
_ADDRESS_BITS = {4: 16, 8: 32, 12: 48}


def pin_of(certificate: bytes) -> str:
    """Forty bits are few for a quick hash, so this one is slow."""
    digest = hashlib.scrypt(certificate, salt=b"emporion class", n=2**14, r=8, p=1, dklen=5)
    return _spelt(int.from_bytes(digest), PIN_LETTERS)


def new_door() -> str:
    return _spelt(secrets.randbits(5 * DOOR_LETTERS), DOOR_LETTERS)


@dataclass(frozen=True, slots=True)
class Invitation:
    host: str
    port: int
    pin: str
    door: str

    @property
    def url(self) -> str:
        return f"https://{self._place}#{self.pin}"

    @property
    def address(self) -> str:
        return f"{self._place}/{_grouped(self.pin + self.door)}"

    @property
    def code(self) -> str:
        """The address form, where the host is a name or IPv6."""
        try:
            number, letters = int(IPv4Address(self.host)), 8
        except ValueError:
            return self.address
        if self.port != USUAL_PORT:
            number, letters = number << 16 | self.port, 12
        elif 0 <= number - _HOME_NETWORK < 2**16:
            number, letters = number - _HOME_NETWORK, 4
        key, spare = self.pin + self.door, 5 * letters - _ADDRESS_BITS[letters]
        check = zlib.crc32(f"{number} {key}".encode()) % 2**spare
        return _grouped(_spelt(number << spare | check, letters) + key)

    @classmethod
    def parse(cls, typed: str) -> Self:
        place, _, rest = typed.strip().removeprefix("https://").rpartition("/")
        letters = rest.upper().translate(_LOOKALIKES)
        where, key = letters[: -PIN_LETTERS - DOOR_LETTERS], letters[-PIN_LETTERS - DOOR_LETTERS :]
        pin, door = key[:PIN_LETTERS], key[PIN_LETTERS:]
        if len(door) == DOOR_LETTERS and re.fullmatch(f"[{_LETTERS}]+", letters):
            if place and not where:
                with suppress(ValueError):
                    if (parts := urlsplit(f"//{place}")).hostname and not parts.path:
                        return cls(parts.hostname, parts.port or USUAL_PORT, pin, door)
            elif not place and len(where) in _ADDRESS_BITS:
                found = cls(*_unpacked(where), pin, door)
                if found.code == _grouped(letters):
                    return found
                raise Refusal("bad_invitation", text("A letter of that code is wrong"))
        words = text(
            "An invitation is a code such as 01A7-9QWE-TR52-HX4D, or an address with its key, "
            "such as 192.168.0.20/9QWE-TR52-HX4D"
        )
        raise Refusal("bad_invitation", words)

    @property
    def _place(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def _unpacked(letters: str) -> tuple[str, int]:
    number = sum(_LETTERS.index(each) << 5 * place for place, each in enumerate(letters[::-1]))
    bits = _ADDRESS_BITS[len(letters)]
    number >>= 5 * len(letters) - bits
    if bits == max(_ADDRESS_BITS.values()):
        return str(IPv4Address(number >> 16)), number % 2**16
    return str(IPv4Address(number + _HOME_NETWORK * (bits == 16))), USUAL_PORT


def _spelt(number: int, letters: int) -> str:
    return "".join(_LETTERS[number >> 5 * place & 31] for place in reversed(range(letters)))


def _grouped(letters: str) -> str:
    return "-".join(letters[start : start + 4] for start in range(0, len(letters), 4))
