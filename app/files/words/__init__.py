"""What labels and cells mean, in the languages of most plants. A word is evidence for a role, and no more."""

from app.files.notation.names import folded, plain
from app.files.notation.names import name_key as key
from app.files.notation.units import unit_of as unit
from app.files.notation.units import without_unit
from app.files.words.asides import (
    is_harmless,
    is_per_person,
    may_head_a_group,
    means_clean_up,
    names_a_later_job,
    names_a_period,
    tells_of_a_beginning,
    tells_of_the_past,
)
from app.files.words.headers import corner_role, id_rank, role
from app.files.words.meanings import (
    base_quantity,
    is_bare_duration,
    is_per_shift,
    is_whole,
    meaning,
    rate_unit,
)
from app.files.words.names import (
    hardly_names_a_machine,
    may_name_a_machine,
    means_summary,
    means_total,
    names_a_job,
    names_a_machine,
    names_a_place,
    names_work,
    tells_of_time,
    trade,
)
from app.files.words.titles import means_downtime, table_meaning
from app.files.words.units import means_time_of_day, unit_within

__all__ = [
    "base_quantity",
    "corner_role",
    "folded",
    "hardly_names_a_machine",
    "id_rank",
    "is_bare_duration",
    "is_harmless",
    "is_per_person",
    "is_per_shift",
    "is_whole",
    "key",
    "may_head_a_group",
    "may_name_a_machine",
    "meaning",
    "means_clean_up",
    "means_downtime",
    "means_summary",
    "means_time_of_day",
    "means_total",
    "names_a_job",
    "names_a_later_job",
    "names_a_machine",
    "names_a_period",
    "names_a_place",
    "names_work",
    "plain",
    "rate_unit",
    "role",
    "table_meaning",
    "tells_of_a_beginning",
    "tells_of_the_past",
    "tells_of_time",
    "trade",
    "unit",
    "unit_within",
    "without_unit",
]
