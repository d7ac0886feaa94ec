// Shows how a file was read, and asks the reader's questions.

import { byId, element, showError, showList } from "./dom.js";
import { preview } from "./reading/preview.js";
import { tables } from "./reading/tables.js";

const NAMES = {
  plant: "a plant",
  "flow-shop": "a flow shop",
  "unrelated-machines": "unrelated machines",
  "single-machine": "one machine",
};

let roles = null;
let readAgain = null;
let readAs = null;

/** The hints that the import routes describe, as form fields. */
export async function buildHints(changed, choose) {
  [readAgain, readAs] = [changed, choose];
  const fetched = ["openapi.json", "page/roles.json"].map(async (path) => (await fetch(path)).json());
  const description = await fetched[0];
  roles = await fetched[1];
  for (const { name, schema, description: meaning } of description.paths["/v1/plant/import"].post.parameters) {
    const choices = schema.type === "boolean" ? ["true", "false"] : schema.enum;
    const options = ["", ...(choices ?? [])].map((value) => element("option", { value }, value || "automatic"));
    const field = choices ? element("select", {}, ...options) : element("input", { placeholder: "automatic" });
    Object.assign(field, { name, onchange: changed });
    byId("hints").append(element("label", {}, name, field, element("small", {}, meaning.replaceAll("`", ""))));
  }
}

const fields = () => [...byId("hints").querySelectorAll("[name]")];
const fieldOf = (name) => fields().find((field) => field.name === name);

export const hints = () => new URLSearchParams(fields().filter((f) => f.value).map((f) => [f.name, f.value]));

export function clearHints() {
  for (const field of fields()) field.value = "";
}

/** With no role, the reader decides again. */
function setRole(key, role) {
  const field = fieldOf("roles");
  const others = field.value.split(",").filter((entry) => entry && entry.slice(0, entry.lastIndexOf(":")) !== key);
  field.value = [...others, ...(role ? [`${key}:${role}`] : [])].join(",");
  readAgain();
}

function showView(view, verb) {
  const because = view?.evidence ? `, because ${view.evidence}` : "";
  const said = view ? [`${verb} `, element("b", {}, NAMES[view.problem]), `${because}. `] : [];
  const better = view?.better_problem;
  if (better && better !== view.problem) {
    said.push(element("button", { type: "button", onclick: () => readAs(better) }, `Read it as ${NAMES[better]}`));
  }
  byId("verdict").replaceChildren(...said);
  byId("tables").replaceChildren(...tables(view?.tables ?? [], roles, setRole));
}

function showPreview(request) {
  byId("preview").replaceChildren(...(request ? [preview(request)] : []));
  byId("preview-title").hidden = byId("solve-form").hidden = !request;
}

function saveProfile(profile) {
  const href = URL.createObjectURL(new Blob([JSON.stringify(profile, null, 2)], { type: "application/json" }));
  element("a", { href, download: "profile.json" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function showReading({ request, notes, profile, ...view }) {
  showError("read-error", null);
  const warned = (note) => request.warnings?.includes(note);
  showList("notes", notes.map((note) => (warned(note) ? element("mark", {}, note) : note)));
  showView(view, "Read as");
  if (profile) {
    const title = "Drop it together with the next files, and nothing is guessed or asked.";
    byId("verdict").append(element("button", { type: "button", title, onclick: () => saveProfile(profile) }, "Save the profile"));
  }
  showPreview(request);
}

export function showRefusal(error) {
  const { parameter, choices, reading, questions = [] } = error.problem ?? {};
  showError("read-error", error);
  showList("notes", []);
  showView(reading?.tables.length || reading?.better_problem ? reading : null, "Tried as");
  showPreview(null);
  const field = fieldOf(parameter);
  if (!field) return;
  byId("read-error").classList.add("question");
  byId("read-error").append(question(field, choices));
  if (questions.length > 1) byId("read-error").append(allQuestions(questions));
}

/** One form for the whole round. */
function allQuestions(questions) {
  const asked = questions.map(({ message, parameter, choices, key, roles }) => {
    const option = (value, at) => element("option", { value }, key ? (roles[at] ?? value).replaceAll("_", " ") : value);
    const field = choices.length ? element("select", {}, ...choices.map(option)) : element("input", { placeholder: parameter });
    return { parameter, field, label: element("p", {}, element("label", {}, `${message} `, field)) };
  });
  const onsubmit = (event) => {
    event.preventDefault();
    for (const { parameter, field } of asked.filter((one) => one.field.value)) {
      const hint = fieldOf(parameter);
      hint.value = parameter === "roles" && hint.value ? `${hint.value},${field.value}` : field.value;
    }
    readAgain();
  };
  const form = element("form", { onsubmit }, ...asked.map((one) => one.label), element("button", {}, "Use these answers"));
  return element("details", {}, element("summary", {}, `Answer all ${questions.length} questions at once`), form);
}

function question(field, choices) {
  const answer = (value) => {
    field.value = value;
    readAgain();
  };
  // A choice repeats what was set before, which its button need not.
  const shown = (value) => (field.value && value.startsWith(`${field.value},`) ? value.slice(field.value.length + 1) : value);
  const button = (value) => element("button", { type: "button", onclick: () => answer(value) }, shown(value));
  const input = element("input", { required: true, ariaLabel: field.name });
  if (field.name === "origin") input.type = "datetime-local";
  if (field.name === "machines") Object.assign(input, { type: "number", min: 1 });
  if (field.name === "roles") input.value = field.value;
  if (field.name === "timezone") input.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const onsubmit = (event) => {
    event.preventDefault();
    answer(input.value);
  };
  const controls = choices.length ? choices.map(button) : [input, element("button", {}, "Use this")];
  return element("form", { className: "row", onsubmit }, ...controls);
}
