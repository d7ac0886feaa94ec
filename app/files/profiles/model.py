"""A profile: the JSON document that says how the cells of an export become a request."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from app.files.errors import Unreadable, detail
from app.files.profiles.roles import COLUMN_ROLES, TABLE_ROLES
from solvers.core.values.faults import quoted, suggestion

Text = Annotated[str, Field(max_length=40_000)]
Unit = Literal["seconds", "minutes", "hours", "days", "shifts", "percent", "fraction"]
Setting = Literal["origin", "timezone", "now", "freeze_until", "unit", "shift_hours"]
SECONDS_IN: dict[Unit, int] = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
OTHERS = "*"
"""As a header it stands for all other columns, and among `values` for all other values."""


def _one_of(roles: dict[str, str]) -> AfterValidator:
    def known(role: str) -> str:
        if role not in roles:
            raise ValueError(f"There is no role {quoted(role)}.{suggestion(role, roles)}")
        return role

    return AfterValidator(known)


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, allow_inf_nan=False)


class ProfileColumn(_Part):
    header: Text
    """Letter case, spaces and punctuation do not count. `#3` is the third column if it has no header,
    `Time #2` is the second one called Time, and `*` is all the others."""
    role: Annotated[str, _one_of(COLUMN_ROLES)]
    also: list[Text] = []
    """Other headers that it may have."""
    optional: bool = False
    """Whether a file may lack it. A column with the role `skip` always may."""
    unit: Unit | None = None
    """Of its times, or of the time in which a rate's pieces are made. By default it is the clock's."""
    unit_column: Text | None = None
    """The header of the column that has each row's unit."""
    per: Annotated[float, Field(ge=1e-6, le=1e12)] | None = None
    """For how many pieces a time is, or in how many units a rate's pieces are made. By default 1."""
    whole_batches: bool = False
    """Whether a batch of `per` pieces takes its whole time even if it is not full."""
    values: dict[Text, Text | int | float] = {}
    """What its cells mean, such as `{"TECO": "done"}` or `{"high": 2}`. The key `*` is any other cell."""
    name: Text | None = None
    """The machine, family, step or day that it is for, or its key in `metadata`. By default its header."""
    of: Literal["order", "operation"] | None = None
    """In a list of operations, what a status, a quantity done or metadata is about. By default the latter."""
    split: bool | None = None
    """Whether a cell may list several names. By default machines may, and products may not."""
    joins: Text | None = None
    """In a table of details, the header in the other table whose cells match this column's."""


class StackGroup(_Part):
    columns: dict[Text, Text]
    """The file's header for each field."""
    machine: Text | None = None
    """Where the group is named after its machine."""


class Stack(_Part):
    """Makes a row for each operation from a row that holds a whole route."""

    groups: list[StackGroup] = []
    """The columns of each operation. A field `Time` becomes the column `Stacked Time`."""
    cells: list[Text] = []
    """Or the headers of columns whose cells are such as `M1(5)`. They give the fields Machine and Time."""
    numbered_machines: bool = False
    """Whether those cells are such as `(0, 5)`."""
    numbered_jobs: bool = False
    """Whether to add the field Job, which counts the rows."""
    steps: Literal["columns", "rows"] | None = None
    """Whether to add the field Step, and what it counts."""


class ProfileTable(_Part):
    name: Text
    """For messages and `joins`. It also tells tables with the same headers apart, by their sheets' names."""
    role: Annotated[str, _one_of(TABLE_ROLES)]
    columns: list[ProfileColumn]
    """Their order counts, and the file's does not."""
    optional: bool = False
    header_rows: Literal[0, 1, 2] = 1
    turned: bool = False
    """Whether its jobs run across, and its headers down."""
    stack: Stack | None = None
    skip_rows: list[Text] = []
    """Rows to leave out, by their first cell or by all their cells. `* Total` is any that ends so."""
    joins: Text | None = None
    """For a table of details, the name of the table that it adds to."""
    same_step: Literal["alternatives", "in_turn", "side_by_side"] | None = None
    """What rows with the same step are. If this is not set they are alternatives, with a warning."""
    waits: list[Text] = []
    """The machines, and the operations with no machine, that are only waits."""
    machine: Text | None = None
    """For changeovers that name no machine, the one machine or work centre that they are for."""


class ProfileFormat(_Part):
    """What is not set is detected in each file. The query parameter of the same name comes first."""

    encoding: Text | None = None
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first", "serial", "numbers"] | None = None
    plain_durations: Literal["days", "seconds"] | None = None
    day_first: bool | None = None
    """How to read 04/05/2027 where no other date of the file shows it."""
    side_by_side: bool = False
    """Whether an empty column parts two tables."""


class ProfileClock(_Part):
    """The query and the file's own rows come first."""

    unit: Literal["seconds", "minutes", "hours"] | None = None
    timezone: Text | None = None
    origin: Text | None = None
    shift_hours: Annotated[float, Field(gt=0, le=24)] | None = None
    """The length of the unit `shifts`."""


class Profile(_Part):
    """How to read an export. Send it back as the form part `profile`, and nothing is guessed."""

    version: Literal[1]
    problem: Literal["flow-shop", "unrelated-machines", "single-machine", "plant"] = "plant"
    adapter: Literal["frepple"] | None = None
    """It rewrites the sheets before the tables are looked for."""
    format: ProfileFormat = ProfileFormat()
    clock: ProfileClock = ProfileClock()
    settings: dict[Text, Setting] = {}
    """The labels of rows such as `Plan start, 2027-03-01 06:00`, and what each sets."""
    machines: Annotated[int, Field(ge=1, le=10_000)] | None = None
    """How many like machines there are, where the jobs name none."""
    route: Text | None = None
    """For a flow shop in long form, the machines in order, with commas between."""
    tables: Annotated[list[ProfileTable], Field(min_length=1, max_length=1_000)]

    def as_json(self) -> dict[str, object]:
        """Without its defaults."""
        return {"version": self.version, "problem": self.problem} | self.model_dump(exclude_defaults=True)


def parsed(text: bytes) -> Profile:
    try:
        return Profile.model_validate_json(text.removeprefix(b"\xef\xbb\xbf"))
    except ValidationError as error:
        raise Unreadable(
            [
                invalid("/".join(map(str, one["loc"]))[:200], one["msg"].removeprefix("Value error, "))
                for one in error.errors()
            ]
        ) from None


def invalid(where: str, cause: str) -> str:
    return detail("invalid_profile", f"The profile{where and ', at '}{where}: {cause.rstrip('.?')}.")
