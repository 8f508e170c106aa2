"""Each user's layout and drafts, so that they follow the user from one workstation to the next."""

from emporion_exchange.storage.database import Part, Source, Table

_DESKS = Table("desks", {"user": str, "part": str, "content": str}, ("user", "part"))
DESKS = Part("desks", 1, (_DESKS,), binding=False)


class Desks:
    def __init__(self, source: Source) -> None:
        self._database = source.open(DESKS)

    def load(self, user: str) -> dict[str, str]:
        return dict(self._database.rows('SELECT part, content FROM desks WHERE "user" = ?', user))

    def save(self, user: str, part: str, content: str) -> None:
        self._database.insert(_DESKS, [(user, part, content)], "replace")

    def close(self) -> None:
        self._database.close()
