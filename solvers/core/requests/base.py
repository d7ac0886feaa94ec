"""What the requests of all problems share: their check, and the way to their instance and their searches."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple, NotRequired, Protocol, Self, cast

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    model_validator,
    with_config,
)
from typing_extensions import TypedDict

from solvers.core.requests import as_sent
from solvers.core.requests.parsing import Bulk, matrix_bulk
from solvers.core.schedules.instance import Instance
from solvers.core.search.options import Algorithm, Options
from solvers.core.values.clock import Clock
from solvers.core.values.faults import Fault, Refusal, hint_budget, refuse
from solvers.core.values.fields import CLOSED, Id, Model, Text
from solvers.core.values.limits import Limits

if TYPE_CHECKING:
    from solvers.core.search.shared_state import Search

MOST_WARNINGS = 50
MOST_TAGS = 32

Tag = Annotated[str, Field(strict=True, min_length=1, max_length=200)]


@with_config(CLOSED)
class Machine(TypedDict):
    id: NotRequired[Id | None]
    """Any text. By default M1, M2 and so on."""


class Searches(Protocol):
    """A problem's `solve` module, the only way to its kernels."""

    def search(self, request: Any, search: "Search") -> None:
        """Offer at least one plan, however little time there is, and go on as the options say."""

    def warm_up(self) -> None:
        """Compile or load every kernel, and import everything, that any search can use."""


class KernelSet(NamedTuple):
    """Kernels that are compiled together. On a first start, a run waits only for the sets that it needs."""

    name: str
    warm_up: str
    """`module:function`. The function runs each kernel of the set, and imports all that its searches use."""

    def load(self) -> None:
        """Compiles what is not in the cache."""
        resolve_name(self.warm_up)()


class Request(Model):
    """A checked problem. Pass `Limits` as the context of `model_validate` to enforce them."""

    problem: ClassVar[str]
    algorithms: ClassVar[Mapping[str, Algorithm]]
    initial_field: ClassVar[str] = "initial_sequence"

    name: Text | None = None
    """A label of your own, which comes back in the run."""

    tags: Annotated[list[Tag], Field(max_length=MOST_TAGS)] | None = None
    """Labels of your own, by which the list of runs can be filtered."""

    callback_url: Annotated[str, Field(strict=True, max_length=2_000)] | None = None
    """The service posts the Run here when it ends. Its operator must have allowed the address."""

    clock: Clock | None = None

    warnings: Annotated[list[Text], Field(max_length=MOST_WARNINGS)] | None = None
    """Sentences for the result's warnings. Import names here the rules of a file that it could not keep."""

    if TYPE_CHECKING:
        # Each problem declares its own kind, after its jobs.
        options: Options = Options()

    _instance: Instance = PrivateAttr()

    @property
    def instance(self) -> Instance:
        return self._instance

    def as_planned(self) -> Self:
        """The request in which to evaluate its own plan. Raises ValidationError if the plan breaks a rule."""
        planned = self.model_copy()
        try:
            planned._instance = self._instance.as_planned()
        except Refusal as refusal:
            refuse(type(self).__name__, refusal.faults)
        return planned

    @classmethod
    def searches(cls) -> Searches:
        """Imported late, so that checking requests and reporting plans need no numba."""
        return cast(Searches, import_module(cls._searches_module()))

    @classmethod
    def _searches_module(cls) -> str:
        return f"solvers.{cls.problem.replace('-', '_')}.solve"

    @classmethod
    def kernel_sets(cls) -> list[KernelSet]:
        """Together they hold all that any search of this problem can use."""
        return [KernelSet(cls.problem, f"{cls._searches_module()}:warm_up")]

    def needed_kernels(self) -> list[KernelSet]:
        """The sets that this request's search can use."""
        return self.kernel_sets()

    def warm_up(self) -> None:
        """Compile or load all that this request's search can use."""
        for kernels in self.needed_kernels():
            kernels.load()

    @classmethod
    def bulk(cls, limits: Limits) -> Bulk:
        return matrix_bulk(limits)

    @classmethod
    def _size_faults(cls, sent: as_sent.Sent, limits: Limits) -> Iterator[Fault]:
        return as_sent.matrix_size_faults(sent, limits)

    @classmethod
    def _shape_faults(cls, sent: as_sent.Sent) -> Iterator[Fault]:
        """The faults that show in the request as it was sent, whose types are not yet known to be right."""
        yield from as_sent.duplicate_faults(sent)
        yield from as_sent.permutation_faults(sent, "initial_sequence")

    def _faults(self) -> Iterator[Fault]:
        """The faults that show once all types are right."""
        return self.options.faults(self.algorithms)

    def _build(self) -> Instance:
        """Scale the faultless request to ticks. May raise Refusal."""
        raise NotImplementedError

    @model_validator(mode="wrap")
    @classmethod
    @hint_budget()
    def _check(cls, sent: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(sent, Mapping):
            return handler(sent)
        limits = info.context if isinstance(info.context, Limits) else None
        if limits:
            refuse(cls.__name__, cls._size_faults(sent, limits))
        try:
            request = handler(sent)
        except ValidationError as error:
            refuse(cls.__name__, cls._shape_faults(sent), error)
            raise
        refuse(cls.__name__, request._all_faults(sent, limits))
        return request

    def _all_faults(self, sent: as_sent.Sent, limits: Limits | None) -> Iterator[Fault]:
        if limits:
            yield from self._option_limit_faults(limits)
        sound = True
        for faults in (self._shape_faults(sent), self._faults()):
            for fault in faults:
                sound = False
                yield fault
        if not sound:
            return
        try:
            self._instance = self._build()
        except Refusal as refusal:
            yield from refusal.faults
            return
        if limits:
            characters = self._instance.id_characters()
            what = "characters of ids in its operations"
            yield from as_sent.past_limit("jobs", characters, limits.max_id_characters, what)

    def _option_limit_faults(self, limits: Limits) -> Iterator[Fault]:
        if self.options.time_limit > limits.max_time_limit:
            yield Fault(("options", "time_limit"), f"time_limit may be at most {limits.max_time_limit:g} s.")
        if (self.options.threads or 1) > limits.max_threads:
            yield Fault(("options", "threads"), f"threads may be at most {limits.max_threads}.")
