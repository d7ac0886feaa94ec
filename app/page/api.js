// Calls the service, with the API key if there is one.

import { byId } from "./dom.js";

export class Refused extends Error {
  constructor(status, problem) {
    super(problem.detail);
    this.status = status;
    this.problem = problem;
    this.lines = problem.errors?.map((fault) => fault.detail) ?? [problem.detail];
  }
}

export async function call(path, options = {}) {
  const key = byId("key").value.trim();
  let answer;
  try {
    // A header carries bytes, so a key with accents goes as its UTF-8.
    const sent = key ? { "X-API-Key": String.fromCharCode(...new TextEncoder().encode(key)) } : {};
    answer = await fetch(path, { ...options, headers: { ...options.headers, ...sent } });
  } catch {
    throw new Refused(503, { detail: "The service cannot be reached." });
  }
  if (answer.ok) return answer;
  if (answer.status === 401) {
    byId("key").focus();
    const cause = key ? "The service does not know this API key." : "The service needs an API key.";
    throw new Refused(401, { detail: `${cause} Enter one at the top of the page.` });
  }
  const fallback = { detail: `The service answered ${answer.status}.` };
  throw new Refused(answer.status, await answer.json().catch(() => fallback));
}
