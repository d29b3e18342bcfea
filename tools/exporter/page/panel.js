// SPDX-License-Identifier: GPL-2.0-or-later
// The text beside the map: details of what was chosen, warnings and events.

import { bundleId, isBroken, laneClass } from "./network.js";
import {
  byId, count, duration, finePercent, html, milliseconds, percent, rate, show,
} from "./text.js";

const BUSIEST_SHOWN = 5;

const hint = (text) => html("p", { class: "hint" }, text);
const choice = (id, ...text) => html("button", { "data-choose": id }, ...text);
const heading = (...text) => html("h2", {}, ...text);
const title = (...text) =>
  html("div", { class: "title" }, heading(...text), choice("", "Close"));

// <bdi> keeps a name in a right-to-left script from reordering what stands beside it.
const name = (network, id) => html("bdi", {}, network.label(id));
const chain = (network, ids, sign = " → ") =>
  ids.flatMap((id, index) => [index && sign, name(network, id)]);
const load = (lane) => html("span", { class: `swatch ${laneClass(lane)}` },
  lane.missing ? "missing" : isBroken(lane) ? "down" : percent(lane.loadPercent));
const row = (...cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell)));

function laneTable(network, lanes) {
  return html("table", { class: "lanes" }, lanes.map((lane) => row(
    choice(bundleId(lane.from, lane.to), chain(network, [lane.from, lane.to]),
      " ", html("bdi", { class: "hint" }, lane.interface)),
    rate(lane.sentBps), load(lane))));
}

export function laneDetails(network, id) {
  return network.bundles.get(id).map((lane) => {
    const figures = [
      ["State", lane.state, String], ["Traffic", lane.sentBps, rate],
      ["Capacity", lane.capacityBps, rate], ["Delay", lane.delayMs, milliseconds],
      ["Queue", lane.queueDelayMs, milliseconds], ["Loss", lane.lossPercent, finePercent],
      ["Age", lane.ageSeconds || null, duration],
    ].filter(([, value]) => value != null);
    return html("div", { class: "lane-details" },
      html("h3", {}, html("span", {}, chain(network, [lane.from, lane.to]), " ",
        html("bdi", { class: "hint" }, lane.interface)), load(lane)),
      html("dl", {}, figures.map(([term, value, format]) =>
        html("div", {}, html("dt", {}, term), html("dd", {}, format(value))))));
  });
}

function pathTable({ network, paths, trace }) {
  if (trace?.error) return hint(`No paths: ${trace.error}`);
  if (!trace?.answer) return hint("Ants are on their way…");
  if (!paths.length) return hint("No ant has come back from it.");
  return [
    html("table", { class: "paths" },
      html("tr", {}, ["Share", "Path", "Delay"].map((text) => html("th", {}, text))),
      paths.map((path) => row(
        percent(path.sharePercent), chain(network, path.routers), milliseconds(path.delayMs)))),
    trace.stale && hint(`These paths are ${duration(trace.ageSeconds)} old.`),
  ].filter(Boolean);
}

function routerDetails(view, router) {
  const { network, origin } = view;
  const facts = [
    router.id, router.id === origin && "this router", router.missing && "missing from the last survey",
    router.ageSeconds > 0 && `answered ${duration(router.ageSeconds)} before the survey ended`,
  ];
  const lanes = [...network.bundles].filter(([id]) => JSON.parse(id).includes(router.id));
  return [
    title(name(network, router.id)), hint(facts.filter(Boolean).join(" · ")),
    router.id === origin ? [] : [html("h3", {}, "Paths from this router"), pathTable(view)],
    html("h3", {}, "Links"), laneTable(network, lanes.flatMap(([, bundle]) => bundle)),
  ].flat(2);
}

function details(view) {
  const { network, chosen } = view;
  if (network.nodes.has(chosen)) return routerDetails(view, network.nodes.get(chosen));
  if (network.bundles.has(chosen)) {
    return [title(chain(network, JSON.parse(chosen), " – ")), ...laneDetails(network, chosen)];
  }
  const lanes = network.lanes.filter((lane) => lane.loadPercent != null);
  lanes.sort((a, b) => b.loadPercent - a.loadPercent);
  return [
    heading("Busiest links"), laneTable(network, lanes.slice(0, BUSIEST_SHOWN)),
    hint(lanes.length ? "Choose a router for its paths, or a link for its figures." : "None are known."),
  ];
}

function warnings({ network, origin, status }) {
  const own = (status?.warnings ?? []).map((text) => [name(network, origin), ": ", text]);
  const others = [...network.nodes.values()].flatMap((node) => {
    const button = choice(node.id, name(network, node.id));
    if (node.kind === "uplink") {
      const state = node.missing ? "missing" : node.state;
      if (!state || state === "up" || state === "standby") return [];
      const { to } = network.lanes.find((lane) => lane.from === node.id);
      return [["Uplink ", button, " of ", name(network, to), ` is ${state}.`]];
    }
    if (node.missing) return [[button, " is missing from the last survey."]];
    if (!node.warningCount || node.id === origin) return [];
    return [[button, ` has ${count(node.warningCount, "warning")}: see `,
      html("code", {}, "show ant-routing"), " there."]];
  });
  const items = [...own, ...others].map((parts) => html("li", {}, parts));
  return [heading("Warnings"), items.length ? html("ul", {}, items) : hint(status ? "None." : "Not known.")];
}

function events({ status }) {
  const items = [...(status?.events ?? [])].reverse().map((event) => {
    const time = new Date(event.time);
    const isToday = time.toDateString() === new Date().toDateString();
    const day = isToday ? "" : `${time.toLocaleDateString([], { month: "short", day: "numeric" })} `;
    const text = day + time.toLocaleTimeString([], { hourCycle: "h23" });
    return html("li", {},
      html("time", { datetime: event.time, title: event.time }, text), html("span", {}, event.text));
  });
  return [
    heading("Events at this router"),
    items.length ? html("ol", {}, items) : hint(status ? "None." : "Not known."),
  ];
}

export function describe(view) {
  show(byId("details"), details(view));
  show(byId("warnings"), warnings(view));
  show(byId("events"), events(view));
}
