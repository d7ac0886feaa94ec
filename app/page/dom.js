// Builds the page's elements. Text is only ever set as text, never parsed as markup.

export const byId = (id) => document.getElementById(id);

export function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

export function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.textContent = text;
  return made;
}

export function showList(id, lines) {
  byId(id).replaceChildren(...lines.map((line) => element("li", {}, line)));
}

export function showError(id, error) {
  const box = byId(id);
  box.hidden = !error;
  box.classList.remove("question");
  box.replaceChildren(...(error?.lines ?? (error ? [error.message] : [])).map((line) => element("p", {}, line)));
}

export const figure = (number) => number.toLocaleString("en", { maximumFractionDigits: 6 });

export const button = (words, onclick, className = "") =>
  element("button", { type: "button", className, onclick }, words);

/** A cell is text or an element. */
export function table(head, rows) {
  const row = (kind, cells) => element("tr", {}, ...cells.map((cell) => element(kind, {}, cell)));
  return element(
    "div",
    { className: "scroll" },
    element("table", {}, row("th", head), ...rows.map((cells) => row("td", cells))),
  );
}
