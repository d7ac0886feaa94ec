"""What labels and cells mean, in the languages of most plants. A word is evidence for a role, and no more."""

from app.files.words.headers import corner_role, id_rank, role
from app.files.words.meanings import base_quantity, is_bare_duration, meaning, rate_unit
from app.files.words.names import (
    may_name_a_machine,
    means_summary,
    means_total,
    names_a_job,
    names_a_machine,
    names_work,
    trade,
)
from app.files.words.patterns import folded, key, plain
from app.files.words.titles import means_downtime, table_meaning
from app.files.words.units import means_time_of_day, unit, unit_within, without_unit

__all__ = [
    "base_quantity",
    "corner_role",
    "folded",
    "id_rank",
    "is_bare_duration",
    "key",
    "may_name_a_machine",
    "meaning",
    "means_downtime",
    "means_summary",
    "means_time_of_day",
    "means_total",
    "names_a_job",
    "names_a_machine",
    "names_work",
    "plain",
    "rate_unit",
    "role",
    "table_meaning",
    "trade",
    "unit",
    "unit_within",
    "without_unit",
]
