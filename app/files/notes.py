"""What a person should know of how a file was read."""

from collections.abc import Sequence
from copy import deepcopy

from app.files.view import Assumption, AssumptionCode


class Notes(list[str]):
    """All the sentences. Some are also warnings, which go on to the Result."""

    def __init__(self, *, settled: bool = False) -> None:
        super().__init__()
        self.settled = settled
        """Whether the caller gave a profile, which leaves nothing assumed."""
        self.rules: list[str] = []
        """A plan that breaks one of these may not be possible."""
        self.wishes: list[str] = []
        """Such as due dates in a flow shop: the plan is possible, but ignores them."""
        self.warnings: list[str] = []
        """The rest, with the assumptions."""
        self.assumptions: list[Assumption] = []
        self.needs_a_plant = False
        """Whether a plant would keep a rule or a wish."""

    def copied(self) -> "Notes":
        return deepcopy(self)

    def add(self, sentence: str, *lists: list[str]) -> bool:
        """Returns whether it is new."""
        if new := sentence not in self:
            for own in (self, *lists):
                own.append(sentence)
        return new

    def rule(self, sentence: str, *, plant: bool = False) -> None:
        self.add(sentence, self.rules)
        self.needs_a_plant |= plant

    def wish(self, sentence: str, *, plant: bool = False) -> None:
        self.add(sentence, self.wishes)
        self.needs_a_plant |= plant

    def warn(self, sentence: str) -> None:
        self.add(sentence, self.warnings)

    def assume(
        self, code: AssumptionCode, sentence: str, table: str | None = None, columns: Sequence[str] = ()
    ) -> None:
        """`table` and `columns` are the keys that the parameter `roles` takes."""
        if self.settled:
            self.add(sentence)
        elif self.add(sentence, self.warnings):
            message = sentence.encode(errors="replace").decode()
            self.assumptions.append(Assumption(code=code, message=message, table=table, columns=[*columns]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def rows_named(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 8:,} more" if len(numbers) > 8 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"


def some(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + " and more" * (len(names) > most)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
