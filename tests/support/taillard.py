"""Taillard's flow shops (1993, EJOR 64), rebuilt by his generator from the published seeds."""

# name: jobs, machines, seed, optimal makespan
INSTANCES = {
    "ta001": (20, 5, 873654221, 1278),
    "ta007": (20, 5, 1369363414, 1234),
    "ta011": (20, 10, 587595453, 1582),
    "ta014": (20, 10, 268827376, 1377),
    "ta021": (20, 20, 479340445, 2297),
    "ta030": (20, 20, 1829909967, 2178),
    "ta031": (50, 5, 1328042058, 2724),
    "ta041": (50, 10, 1958948863, 2991),
    "ta043": (50, 10, 655816003, 2839),
    "ta052": (50, 20, 691823909, 3699),
    "ta061": (100, 5, 896678084, 5493),
    "ta071": (100, 10, 1539989115, 5770),
    "ta082": (100, 20, 1462772409, 6183),
    "ta091": (200, 10, 471503978, 10862),
    "ta101": (200, 20, 2013025619, 11158),
    "ta111": (500, 20, 1368624604, 26040),
}


def durations(name):
    """One row a job."""
    jobs, machines, seed, _ = INSTANCES[name]
    rows = [[] for _ in range(jobs)]
    for _ in range(machines):
        for row in rows:
            seed = 16807 * seed % (2**31 - 1)
            row.append(1 + 99 * seed // (2**31 - 1))
    return rows


def optimum(name):
    return INSTANCES[name][3]


def request(name, **options):
    return {"jobs": [{"durations": row} for row in durations(name)], "options": options}
