"""What a person should know of how a file was read."""


class Notes(list[str]):
    """All the sentences. Those on what the plan will not keep are also warnings, and go on to its Result."""

    def __init__(self) -> None:
        super().__init__()
        self.rules: list[str] = []
        """A plan that breaks one of these may not be possible."""
        self.wishes: list[str] = []
        """Such as due dates in a flow shop: the plan is possible, but takes no heed of them."""

    def copied(self) -> "Notes":
        notes = Notes()
        notes += self
        notes.rules, notes.wishes = self.rules.copy(), self.wishes.copy()
        return notes

    def add(self, sentence: str) -> None:
        if sentence not in self:
            self.append(sentence)

    def rule(self, sentence: str) -> None:
        if sentence not in self:
            self.append(sentence)
            self.rules.append(sentence)

    def wish(self, sentence: str) -> None:
        if sentence not in self:
            self.append(sentence)
            self.wishes.append(sentence)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def rows_named(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 8:,} more" if len(numbers) > 8 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"


def some(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + " and more" * (len(names) > most)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
