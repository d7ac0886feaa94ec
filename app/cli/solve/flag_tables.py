"""The flags that pass straight on to the search and to the file reader."""

OPTIONS = {
    "time_limit": (float, "S", "seconds to search (default: the file's, or 10)"),
    "algorithm": (str, "A", "a method by name (default: auto)"),
    "target_gap": (float, "G", "stop once the gap is no greater; 0.01 is 1%%"),
    "work_limit": (int, "N", "a budget in work, which makes the run repeatable"),
    "seed": (int, "N", "for the random choices (default: 0)"),
    "threads": (int, "N", "(default: the cores, up to 8)"),
}

# The fields of app.files.hints.Hints, which is too slow to import for --help.
HINTS = {
    "layout": "jobs-down, machines-down, long or benchmark",
    "header": "the row with the column names, or 0 for none",
    "ids": "true or false: the first column holds ids",
    "totals": "true or false: a last row or column that adds up is a total",
    "columns": "what a list's columns hold, such as job,skip,duration,deadline",
    "roles": "what any column, table or row holds, such as Priority:rank,Hours:shifts",
    "ignore": "columns to leave out, by name or number",
    "route": "the machines of a flow shop in long form, in order",
    "machines": "how many like machines there are, where jobs name none",
    "sheet": "the sheet with the jobs, by name or number",
    "instance": "one of several instances or tables, by number or name",
    "encoding": "such as cp1251",
    "delimiter": "comma, semicolon, tab, pipe or space",
    "decimal": "point or comma",
    "dates": "day-first, month-first, serial or numbers",
    "origin": "when the plan begins, such as 2026-03-02T06:00:00+01:00",
    "timezone": "of dates without an offset, such as Europe/Berlin",
    "unit": "seconds, minutes or hours",
    "shift_hours": "the hours of work in the shift or day of a rate such as Pcs/shift",
    "plain_durations": "days or seconds, for plain numbers in a workbook of frePPLe",
    "now": "for a plant, the moment of replanning",
    "freeze_until": "for a plant, the moment before which its schedule stays",
    "name": "a title for the chart and the report",
}
