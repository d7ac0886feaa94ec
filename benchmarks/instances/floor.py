"""Variants of the made-up plants that have floor rules."""

from benchmarks.shops import Json

_PART_2 = {
    "capacity",
    "start_calendar",
    "materials",
    "size",
    "consumes",
    "max_wait",
    "pin",
    "deadline",
    "earliness",
}


def with_people_and_tools_only(request: Json) -> Json:
    """Without ovens, materials, limits and earliness. An oven is then an ordinary machine."""

    def kept(item: Json) -> Json:
        return {field: value for field, value in item.items() if field not in _PART_2}

    jobs = [kept(job) | {"operations": [*map(kept, job["operations"])]} for job in request["jobs"]]
    objective = {"objective": kept(request["objective"])} if "objective" in request else {}
    return kept(request) | {"jobs": jobs, "machines": [*map(kept, request["machines"])]} | objective


def multiplied(request: Json, times: int) -> Json:
    """So many halls, each with its own jobs, machines and tools. They share the people and the materials."""
    tools = {one["id"] for one in request["resources"] if one.keys() == {"id"}}

    def in_hall(item: Json, hall: int, *names: str) -> Json:
        own = item | {field: f"{item[field]} / {hall}" for field in names if field in item}
        if "after" in item:
            own["after"] = [f"{job} / {hall}" for job in item["after"]]
        if "needs" in item:
            own["needs"] = [
                in_hall(one, hall, "resource") if one["resource"] in tools else one for one in item["needs"]
            ]
        for field in {"operations", "alternatives"} & item.keys():
            own[field] = [in_hall(one, hall, "machine") for one in item[field]]
        return own

    halls = range(times)
    people = [
        one | {"count": times * one.get("count", 1)} for one in request["resources"] if one["id"] not in tools
    ]
    materials = [
        one | {"supplies": [supply | {"quantity": times * supply["quantity"]} for supply in one["supplies"]]}
        for one in request.get("materials", ())
    ]
    return request | {
        "jobs": [in_hall(job, hall, "id") for hall in halls for job in request["jobs"]],
        "machines": [in_hall(one, hall, "id", "group") for hall in halls for one in request["machines"]],
        "resources": people + [{"id": f"{tool} / {hall}"} for hall in halls for tool in sorted(tools)],
        "materials": materials,
    }
