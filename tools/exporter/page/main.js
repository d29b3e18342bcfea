// SPDX-License-Identifier: GPL-2.0-or-later
// Polls the exporter, and keeps what the viewer has chosen.

import { bundleId, Network, pathsOf, sharesOf } from "./network.js";
import { describe, laneDetails } from "./panel.js";
import { draw } from "./scene.js";
import { byId, count, duration, html, show } from "./text.js";
import { Viewport } from "./viewport.js";

const POLL_MS = 1000;
const TIMEOUT_MS = 10000;
const READINGS = ["status", "survey", "trace"];

const vrf = new URLSearchParams(location.search).get("vrf");
const map = byId("map");
const viewport = new Viewport(map, redraw);

let state = {}; // the exporter's last reply, with the answers that it left out filled in
let failure = null; // why the last poll failed
let network = new Network();
let chosen = ""; // the id of a router or of a bundle
let frame = 0;

const origin = () => state.status?.answer?.routerId;
const traced = () => (network.nodes.has(chosen) && chosen !== origin() ? chosen : null);
const projection = () => viewport.project([...network.nodes.values()]);

function view() {
  const paths = pathsOf(state.trace?.answer, origin());
  return {
    network, chosen, paths, shares: sharesOf(paths),
    origin: origin(), status: state.status?.answer, trace: state.trace,
  };
}

function redraw() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => draw(view(), projection()));
}

// Why the map is not to be trusted, if it is not.
function trouble() {
  const { status, survey } = state;
  if (failure) return failure;
  if (status?.error) return `antd does not answer. Is it running? (${status.error})`;
  if (status?.answer && !origin()) {
    return `antd is not routing in VRF ${state.vrf}: ${status.answer.status ?? "it is not configured there"}.`;
  }
  if (survey?.error) return `The survey of the network failed: ${survey.error}`;
  if (survey?.stale) return `The map is stale: its survey is ${duration(survey.ageSeconds)} old. Waiting for the next…`;
  return null;
}

function showHeader() {
  const problem = trouble();
  const here = state.status?.answer?.hostname ?? origin();
  const routers = network.routers.filter((router) => !router.missing).length;
  const age = state.survey?.answer && !failure && `surveyed ${duration(state.survey.ageSeconds)} ago`;
  document.title = here ? `${here} · antd` : "antd";
  document.body.classList.toggle("stale", Boolean(problem));
  show(byId("notice"), problem ?? (!state.survey?.answer && "Ants are surveying the network…"));
  show(byId("origin"), here && ["from ", html("bdi", {}, here)]);
  show(byId("counts"), age && `${count(routers, "router")}, ${age}`);

  const option = (value, text) => html("option", { value }, text);
  const others = network.routers.filter((router) => router.id !== origin());
  show(byId("find"), option("", "a router…"), others.map(({ id, label }) => option(id, label)));
  show(byId("vrf"), (state.vrfs ?? []).map((each) => option(each, each)));
  byId("vrf-choice").hidden = !(state.vrfs?.length > 1);
  // Setting the value of an open list would undo the viewer's moves in it.
  for (const [id, value] of [["find", traced() ?? ""], ["vrf", state.vrf]]) {
    if (byId(id).value !== value) byId(id).value = value;
  }
}

function render() {
  showHeader();
  describe(view());
  redraw();
}

async function fetchState(query) {
  let reply;
  try {
    reply = await fetch(`state.json?${query}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (reply.ok) return await reply.json();
  } catch {
    throw new Error("The exporter does not answer, so the map is stale. Trying again…");
  }
  throw new Error(`The exporter refuses: ${await reply.text()}`);
}

async function poll() {
  const to = traced();
  const before = { ...state };
  const versions = READINGS.map((name) => [name, before[name]?.version]);
  const query = [["vrf", vrf], ["to", to], ...versions].filter(([, value]) => value);
  try {
    const next = await fetchState(new URLSearchParams(query));
    if (next.survey.answer) network = new Network(next.survey.answer);
    for (const name of READINGS) {
      if (next[name]?.version) next[name].answer ??= before[name].answer;
    }
    if (to !== traced()) delete next.trace;
    [state, failure] = [next, null];
  } catch (error) {
    failure = error.message;
  }
  render();
}

// A page that nobody sees asks for nothing, and so sends no ants.
async function pollForEver() {
  try {
    if (!document.hidden) await poll();
  } finally {
    setTimeout(pollForEver, POLL_MS);
  }
}

// An uplink's node stands for the link to it.
function subject(id) {
  if (network.nodes.get(id)?.kind !== "uplink") return id;
  return bundleId(id, network.lanes.find((lane) => lane.from === id).to);
}

function reveal(id) {
  const node = network.bundles.has(id) ? JSON.parse(id)[0] : id;
  if (network.nodes.has(node)) viewport.reveal(projection().places.get(node));
}

function choose(id) {
  if (subject(id) !== chosen) delete state.trace;
  chosen = subject(id);
  byId("tooltip").hidden = true;
  render();
}

function showTooltip(event) {
  const id = subject(chosenBy(event));
  const tooltip = byId("tooltip");
  const node = network.nodes.get(id);
  tooltip.hidden = !(node || network.bundles.has(id)) || event.pointerType === "touch" || event.buttons > 0;
  if (tooltip.hidden) return;
  show(tooltip, node ? [html("bdi", {}, node.name), " ", html("span", { class: "hint" }, id)] : laneDetails(network, id));
  const { left, top, width, height } = map.getBoundingClientRect();
  const beside = (at, size, room) => Math.max(0, at + 16 + size < room ? at + 16 : at - 16 - size);
  tooltip.style.left = `${beside(event.clientX - left, tooltip.offsetWidth, width)}px`;
  tooltip.style.top = `${beside(event.clientY - top, tooltip.offsetHeight, height)}px`;
}

const chosenBy = (event) => event.target.closest("[data-choose]")?.dataset.choose;

map.addEventListener("click", (event) => viewport.wasDragged || choose(chosenBy(event) ?? ""));
map.addEventListener("pointermove", showTooltip);
map.addEventListener("pointerleave", () => (byId("tooltip").hidden = true));
map.addEventListener("keydown", (event) => {
  if (!chosenBy(event) || (event.key !== "Enter" && event.key !== " ")) return;
  event.preventDefault();
  choose(chosenBy(event));
});
map.addEventListener("keyup", (event) => event.key === "Tab" && reveal(chosenBy(event)));
document.querySelector("aside").addEventListener("click", (event) => {
  if (chosenBy(event) === undefined) return;
  choose(chosenBy(event));
  reveal(chosen);
  // The button that had the focus may be gone.
  byId("details").querySelector("button")?.focus();
});
addEventListener("keydown", (event) => event.key === "Escape" && choose(""));
byId("find").addEventListener("change", (event) => {
  choose(event.target.value);
  reveal(chosen);
});
byId("vrf").addEventListener("change", (event) => {
  location.search = new URLSearchParams({ vrf: event.target.value });
});
byId("zoom-in").addEventListener("click", () => viewport.step(1));
byId("zoom-out").addEventListener("click", () => viewport.step(-1));
byId("fit").addEventListener("click", () => viewport.fit());

render();
pollForEver();
