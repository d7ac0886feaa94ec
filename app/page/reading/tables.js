// The file's tables, with a chooser for the role of each table and over each column.

import { element, figure } from "../dom.js";

export function tables(views, roles, setRole) {
  const doubted = (view) => view.columns.some((column) => !column.role);
  const main = views.find((view) => ["jobs", "routings", "alternatives"].includes(view.role));
  return views.map((view) => {
    const open = view === main || (view.role !== "unused" && doubted(view));
    const count = `${figure(view.rows)} row${view.rows === 1 ? "" : "s"}`;
    const role = chooser(`Role of table ${view.key}`, view.role, roles.tables, (role) => setRole(view.key, role));
    const summary = element("summary", {}, element("span", {}, `${view.place}: ${count} of `), role);
    return element("details", { open }, summary, element("div", { className: "scroll" }, grid(view, roles, setRole)));
  });
}

function grid({ columns }, roles, setRole) {
  const row = (cell) => element("tr", {}, ...columns.map(cell));
  const marked = ({ role }) => ({ className: !role ? "doubted" : role === "skip" ? "skipped" : "" });
  const choosers = row((column) => {
    const name = `Role of ${column.header || `column ${column.key}`}`;
    const field = chooser(name, column.role, roles.columns, (role) => setRole(column.key, role));
    return element("th", marked(column), field, element("small", {}, evidence(column)));
  });
  const headers = columns.some((column) => column.header) ? [row((one) => element("th", marked(one), one.header))] : [];
  const cells = columns[0].cells.map((_, at) => row((column) => element("td", marked(column), column.cells[at])));
  return element("table", {}, choosers, ...headers, ...cells);
}

const evidence = ({ evidence }) => (!evidence || evidence.startsWith("set") ? evidence : `by ${evidence}`);

function chooser(name, role, meanings, changed) {
  const option = ([value, title]) => element("option", { value, title }, value.replaceAll("_", " "));
  const first = element("option", { value: "" }, role ? "automatic" : "?");
  const field = element("select", { ariaLabel: name, title: meanings[role] ?? "" }, first, ...Object.entries(meanings).map(option));
  return Object.assign(field, { value: role ?? "", onchange: () => changed(field.value) });
}
