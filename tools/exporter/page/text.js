// SPDX-License-Identifier: GPL-2.0-or-later
// Elements and figures. Names come from other routers, so they only ever become text nodes.

export const byId = (id) => document.getElementById(id);

export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function fill(element, attributes, children) {
  element.append(...children.flat().filter(Boolean));
  return set(element, attributes);
}

export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Replaces what an element holds only if that has changed, and keeps the keyboard's focus.
export function show(element, ...children) {
  const fresh = fill(element.cloneNode(), {}, children);
  if (fresh.isEqualNode(element)) return;
  const focused = element.contains(document.activeElement) && document.activeElement.dataset.choose;
  element.replaceChildren(...fresh.childNodes);
  for (const button of focused ? element.querySelectorAll("button") : []) {
    if (button.dataset.choose === focused) return button.focus({ preventScroll: true });
  }
}

const short = (value) => String(Number(value.toPrecision(value < 100 ? 2 : 3)));
const known = (format) => (value) => (value == null ? "–" : format(value));

export const percent = known((x) => `${Math.round(x)}%`);
export const finePercent = known((x) => `${short(Math.round(x * 100) / 100)}%`);
export const milliseconds = known((x) => `${short(Math.round(x * 10) / 10)} ms`);
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const rate = known((bps) => {
  const [unit, size] = [["G", 1e9], ["M", 1e6]].find(([, each]) => bps >= each) ?? ["k", 1e3];
  return `${short(Math.round(bps / 100) * 100 / size)} ${unit}bit/s`;
});

export function duration(seconds) {
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}
