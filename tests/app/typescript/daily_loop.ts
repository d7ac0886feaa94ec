// An ERP's day, written against the types that openapi-typescript generates. It has no casts.
import createClient from "openapi-fetch";
import type { components, paths } from "./taktline.js";

type Plant = components["schemas"]["Plant"];
type Run = components["schemas"]["PlantRun"];

function given<Value>(answer: { data?: Value; error?: { detail: string } }): Value {
  if (answer.data === undefined) throw new Error(answer.error?.detail);
  return answer.data;
}

export async function day(baseUrl: string, tag: string) {
  const api = createClient<paths>({ baseUrl });

  async function plan(body: Plant, key: string) {
    let run: Run = given(await api.POST("/v1/plant/runs", { body, params: { header: { "Idempotency-Key": key } } }));
    while (run.status === "queued" || run.status === "running") {
      const params = { path: { id: run.id }, header: { Prefer: "wait=30" } };
      run = given(await api.GET("/v1/plant/runs/{id}", { params }));
    }
    if (!run.result) throw new Error(run.error?.detail);
    return { id: run.id, result: run.result };
  }

  const plant: Plant = {
    tags: [tag],
    clock: { origin: "2027-03-01T06:00:00+01:00", unit: "minutes", timezone: "Europe/Berlin" },
    calendars: [{ id: "day", shifts: [{ start: "06:00", end: "22:00" }] }],
    machines: [{ id: "saw", calendar: "day" }, { id: "lathe" }],
    jobs: [
      { id: "A", due: "2027-03-01T08:00:00", operations: [{ machine: "saw", duration: 30 }, { machine: "lathe", duration: 50 }] },
      { id: "B", due: 200, operations: [{ machine: "saw", duration: 40 }, { machine: "lathe", duration: 20 }] },
    ],
    objective: { tardiness: 100, makespan: 1 },
    options: { time_limit: 5 },
  };
  const morning = await plan(plant, `${tag}-morning`);

  const initial_schedule = morning.result.operations.map((row) => ({
    ...row,
    actual_end: row.end <= 30 ? row.end : undefined,
  }));
  const noon = await plan({ ...plant, initial_schedule, now: 30 }, `${tag}-noon`);

  const listed = given(await api.GET("/v1/runs", { params: { query: { tag: [tag], problem: "plant" } } }));
  const params = { path: { id: noon.id }, query: { machine: ["lathe"], start: "2027-03-01T06:30:00" } };
  const lathe = given(await api.GET("/v1/runs/{id}/operations", { params }));
  return {
    runs: listed.runs.length,
    makespan: noon.result.makespan,
    late: noon.result.kpis.late_jobs,
    lathe: lathe.operations.map((row) => row.job),
  };
}
