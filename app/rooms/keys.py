"""All that identifies a room follows from its teacher's secret, and so outlasts the server."""

import hashlib
import hmac
import re
import secrets
import unicodedata

CODE_LENGTH = 6
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # no vowels, so no words
_ROUNDS = 20_000  # to find a secret for a given code then takes days, and a room lasts hours


# What gets typed for a letter: digits, missing letters, and Cyrillic and Greek ones of its shape.
LOOKALIKES = dict(zip("52860O1IUВСНКМРТХЅЈΒΖΗΚΜΝΡΤΧ", "SZBGQQLLVBCHKMPTXSJBZHKMNPTX", strict=True))


def typed_code(text: str) -> str:
    """static/rooms/copy.js does the same, since a proxy routes by the code."""
    letters = unicodedata.normalize("NFKC", text[:40]).upper().translate(str.maketrans(LOOKALIKES))
    return re.sub(r"[\W_]", "", letters)


class Keys:
    def __init__(self, secret: str) -> None:
        if not 16 <= len(secret) <= 100:
            raise ValueError("a room's secret must have 16 to 100 characters")
        self._digest = hashlib.pbkdf2_hmac("sha256", secret.encode(), b"room", _ROUNDS)
        number, base = int(self._sign("code"), 16), len(_LETTERS)
        self.code = "".join(_LETTERS[number // base**k % base] for k in range(CODE_LENGTH))
        self.link_pass = self._sign("pass")[:8]  # a link has it, and so is not a guess

    def _sign(self, text: str) -> str:
        return hmac.new(self._digest, text.encode(errors="replace"), "sha256").hexdigest()[:20]

    def same_as(self, other: "Keys") -> bool:
        return hmac.compare_digest(self._digest, other._digest)

    def new_ticket(self) -> str:
        number = secrets.token_hex(8)
        return f"{number}.{self._sign(f'seat {number}')}"

    def issued(self, ticket: str) -> bool:
        number, _, signature = ticket.partition(".")
        return signature.isascii() and hmac.compare_digest(signature, self._sign(f"seat {number}"))
