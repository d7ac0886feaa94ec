"""One guess at a file's tables, as one problem."""

from app.files.cells.grid import Allowance, Sheet
from app.files.errors import FLOW_SHOP, PLANT, SINGLE, Unreadable
from app.files.guessing.classic import give_classic_roles
from app.files.guessing.layout.orientation import turned_list
from app.files.guessing.layout.stacking import note_stacking
from app.files.guessing.layout.tidying import tidy
from app.files.guessing.leftovers.columns import settle_unknown_columns, warn_of_remarks
from app.files.guessing.leftovers.tables import settle_unknown_tables
from app.files.guessing.plant.other_tables import give_schedule_roles
from app.files.guessing.plant.roles import give_plant_roles
from app.files.guessing.problem import Guess, or_flow_shop, problem_of_tables
from app.files.guessing.proposal.assumptions import list_assumptions
from app.files.guessing.proposal.profile import Proposal, propose_profile
from app.files.guessing.tables.choice import choose_jobs, note_the_rest, settle_periods, tables_of
from app.files.guessing.tables.joins import ask_about_machines_elsewhere, join_tables
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.profiles.roles import TABLE_ROLES, WORK
from app.files.tables.table import Table
from solvers.core.requests import as_sent
from solvers.core.values.limits import Limits

_READ_BY_A_PLANT = TABLE_ROLES.keys() - {"unused", "schedule"}


class Attempt:
    """Tables change as they get their roles, so each attempt has its own."""

    def __init__(self, sheets: list[Sheet], hints: Hints, limits: Limits | None, notes: Notes) -> None:
        self._sheets, self._hints, self._allowance, self._notes = sheets, hints, Allowance(limits), notes
        self._limits, self._place = limits, 0
        self.tables: list[Table] = []
        self.guess = Guess(FLOW_SHOP, None)

    def propose(self, guess: Guess | None) -> Proposal:
        """With no `guess`, it works out the problem too."""
        hints, notes, self.guess = self._hints, self._notes, guess or self.guess
        tables = self.tables = tables_of(self._sheets, hints, self._allowance)
        found = tables.copy()
        join_tables(tables, self._allowance, notes)
        jobs = choose_jobs(self._sheets, tables, hints)
        note_stacking(jobs, notes)
        settle_periods(tables)
        note_the_rest(self._sheets, found, notes)
        for table in tables:
            if table.role != "unused":
                tidy(table, hints.totals, notes)
        self._place = tables.index(jobs)
        one_machine = bool(guess and guess.problem == SINGLE)
        jobs = tables[self._place] = turned_list(jobs, hints, one_machine=one_machine)
        if guess is None or guess.problem == PLANT:
            ask_about_machines_elsewhere(jobs, tables)
        self.guess = guess or or_flow_shop(problem_of_tables(jobs, tables, hints), notes)
        if self.guess.problem == PLANT:
            give_plant_roles(jobs, tables, hints, notes)
        else:
            give_classic_roles(jobs, tables, self.guess.problem, hints, notes)
        self._check_width(tables[self._place])
        return propose_profile(tables, self.guess.problem, hints, self._allowance, notes)

    def _check_width(self, table: Table) -> None:
        """Before each column is described."""
        if self._limits and self.guess.problem != PLANT:
            count = len(table.having("times", "flag"))
            for fault in as_sent.past_limit("machines", count, self._limits.max_machines, "machines"):
                raise Unreadable(fault.detail)

    def account_for_the_rest(self, proposal: Proposal) -> None:
        """Once the request is built: asks about what was left out, and lists what was assumed."""
        tables, notes, plant = self.tables, self._notes, self.guess.problem == PLANT
        read = [one for one in tables if one.role in (_READ_BY_A_PLANT if plant else WORK) and one.rows]
        any_role = plant or self.guess.evidence is not None
        settle_unknown_tables(tables[self._place], tables, self._hints, any_role=any_role)
        settle_unknown_columns(read, notes, any_role=any_role)
        warn_of_remarks(read, notes)
        list_assumptions(proposal, tables, notes)

    def propose_a_schedule(self) -> Proposal:
        """For the one file that may stand beside a JSON request."""
        tables = self.tables = tables_of(self._sheets, self._hints, self._allowance)
        if len(tables) != 1 or not (
            tables[0].role == "schedule" or (tables[0].having("job") and tables[0].having("start"))
        ):
            raise Unreadable("Beside a JSON request there can be one other file: the schedule of a plant.")
        tables[0].role = "schedule"
        give_schedule_roles(tables[0])
        return propose_profile(tables, PLANT, self._hints, self._allowance, self._notes)
