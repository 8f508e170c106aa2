"""What a practice market's scenario tells one user. These messages are internal."""

from emporion_shared.messages.common import Answer

ByLanguage = dict[str, str]


class ScenarioBriefing(Answer):
    name: str
    title: ByLanguage
    briefing: ByLanguage | None
    objectives: ByLanguage | None
    imbalance: dict[str, float]  # the scenario's `short`, `long` and `percent`
