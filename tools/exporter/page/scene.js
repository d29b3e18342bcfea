// SPDX-License-Identifier: GPL-2.0-or-later
// Draws the network. Elements last from one drawing to the next, to keep the focus and the hover.

import { Room } from "./labels.js";
import { isBroken, laneClass, loadLevel } from "./network.js";
import { byId, count, percent, set, show, svg } from "./text.js";

// Sizes are in pixels, and shrink together when nodes are closer than ROOMY_SPACING.
const ROOMY_SPACING = 110;
const RADIUS = 11;
const LANE_WIDTHS = [3, 4, 5, 6, 7]; // by load, so that colour is not its only sign
const LANE_PITCH = 12;
const CROWD_GAP = 60;
const NOTABLE = 1000; // more than the links of any router
const LONGEST_LABEL = 24;
const CLOUD = "M-1 .8a.65 .65 0 0 1-.05-1.28a.9 .9 0 0 1 1.72-.2a.75 .75 0 0 1 .33 1.48z";

// Keeps one child of `parent` for each id, and returns them by id.
function keep(parent, ids, make) {
  const wanted = new Set(ids);
  const children = new Map();
  for (const child of [...parent.children]) {
    if (wanted.has(child.dataset.choose)) children.set(child.dataset.choose, child);
    else child.remove();
  }
  for (const id of wanted) {
    if (!children.has(id)) children.set(id, parent.appendChild(set(make(), { "data-choose": id })));
  }
  return children;
}

// Measures along the line from a to b, and to its right.
function axis(a, b) {
  const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const [x, y] = [(b.x - a.x) / length, (b.y - a.y) / length];
  const at = (along, right) => ({ x: a.x + x * along - y * right, y: a.y + y * along + x * right });
  return { length, at };
}

const outline = (points) => `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
const isHeavy = (lane) => loadLevel(lane) >= 3 && !isBroken(lane);
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

function clip(text) {
  const letters = [...text];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : text;
}

class Scene {
  constructor(view, { places, width, height, spacing }) {
    Object.assign(this, view, { places });
    this.size = Math.min(1, Math.max(0.3, spacing / ROOMY_SPACING));
    this.radius = RADIUS * this.size;
    this.room = new Room(width, height);
    this.room.reserve({ x: width - 28, y: 60 }, 56, 120); // the buttons
    this.onPath = new Set([...this.shares.keys()].flatMap((id) => JSON.parse(id)));
    this.busy = new Set(this.network.lanes.filter(isHeavy).flatMap((lane) => [lane.from, lane.to]));
    this.angles = new Map([...places.keys()].map((id) => [id, []]));
    for (const { from, to } of this.network.lanes) {
      const [a, b] = [places.get(from), places.get(to)];
      this.angles.get(from).push(Math.atan2(b.y - a.y, b.x - a.x));
    }
  }

  #reach(id) {
    return this.radius * (this.network.nodes.get(id).kind === "uplink" ? 1.6 : 1);
  }

  // Lanes keep to the right, as on a road, and parallel links lie side by side.
  #track(lane, bundle) {
    const rank = bundle.filter((each) => each.from === lane.from).indexOf(lane);
    const line = axis(this.places.get(lane.from), this.places.get(lane.to));
    return { ...line, inner: (1 + rank * LANE_PITCH) * this.size };
  }

  #lane(lane, bundle) {
    const { length, at, inner } = this.#track(lane, bundle);
    const outer = inner + LANE_WIDTHS[loadLevel(lane)] * this.size;
    const clearance = (id) => Math.min(this.#reach(id) + 4 * this.size, length / 2);
    const [start, tip] = [clearance(lane.from), length - clearance(lane.to)];
    const neck = Math.max(start, tip - 16 * this.size);
    const points = isBroken(lane)
      ? [at(start, inner + 1), at(tip, inner + 1)]
      : [at(start, inner), at(tip, inner), at(neck, outer + 5 * this.size), at(neck, outer),
        at(start, outer), at(start, inner)];
    return svg("path", { class: `lane ${laneClass(lane)}`, d: outline(points) });
  }

  #spine(id) {
    const lanes = this.network.bundles.get(id);
    const forth = lanes.filter((lane) => lane.from === lanes[0].from).length;
    const width = 2 * LANE_PITCH * this.size * Math.max(forth, lanes.length - forth) + 4;
    return { d: outline(JSON.parse(id).map((end) => this.places.get(end))), "stroke-width": width };
  }

  drawLinks() {
    const { bundles } = this.network;
    for (const [id, element] of keep(byId("links"), bundles.keys(), () => svg("g", {}))) {
      const lanes = bundles.get(id).map((lane) => this.#lane(lane, bundles.get(id)));
      set(element, { class: classes({ link: true, dim: this.shares.size && !this.shares.has(id) }) });
      // The element under the pointer must outlive a redrawing, or a click on it would be lost.
      const target = element.firstChild ?? element.appendChild(svg("path", { class: "target" }));
      set(target, this.#spine(id));
      show(element.children[1] ?? element.appendChild(svg("g", {})), lanes);
    }
    const lit = [...this.shares.keys(), this.chosen].filter((id) => bundles.has(id));
    show(byId("halos"), lit.map((id) => svg("path", this.#spine(id))));
  }

  #importance(node) {
    const signs = [
      node.id === this.chosen, node.id === this.origin, this.onPath.has(node.id),
      node.warningCount > 0 || isBroken(node), this.busy.has(node.id), node.kind === "uplink",
    ];
    return signs.reduce((sum, sign) => 2 * sum + sign, 0) * NOTABLE + this.angles.get(node.id).length;
  }

  #node(node, element) {
    const centre = this.places.get(node.id);
    const isOrigin = node.id === this.origin;
    const isUplink = node.kind === "uplink";
    const state = node.missing ? "missing" : node.state !== "up" && node.state;
    const text = clip(node.label) + (state ? ` (${state})` : "");
    const reach = this.#reach(node.id);
    const isVital = isOrigin || node.id === this.chosen;
    const box = this.room.claimBeside(text, centre, reach, this.angles.get(node.id), isVital);
    const notes = [isUplink && "uplink", isOrigin && "this router", state,
      node.warningCount && count(node.warningCount, "warning")];
    const [shape, mark, label] = element.children;
    set(element, {
      transform: `translate(${centre.x.toFixed(1)} ${centre.y.toFixed(1)})`,
      "aria-label": [node.label, ...notes.filter(Boolean)].join(", "),
      "aria-pressed": node.id === this.chosen,
      class: classes({
        node: true, [node.kind]: true, origin: isOrigin, broken: isBroken(node),
        troubled: node.warningCount > 0 || (state && !isBroken(node) && state !== "standby"),
        dim: this.shares.size && !this.onPath.has(node.id),
      }),
    });
    set(shape, {
      d: isUplink ? CLOUD : "M-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0z",
      transform: `scale(${this.radius * (isUplink ? 1.15 : 1)})`,
    });
    set(mark, { transform: `scale(${this.size})` });
    show(label, box && text);
    if (box) set(label, { x: (box.x - centre.x).toFixed(1), y: (box.y - centre.y).toFixed(1) });
  }

  drawNodes() {
    const elements = keep(byId("nodes"), this.network.nodes.keys(), () =>
      svg("g", { tabindex: 0, role: "button" },
        svg("path", { class: "shape" }), svg("text", { class: "mark" }, "!"),
        svg("text", { class: "name" })));
    const nodes = [...this.network.nodes.values()];
    for (const node of nodes) this.room.reserve(this.places.get(node.id), 2 * this.radius, 2 * this.radius);
    nodes.sort((a, b) => this.#importance(b) - this.#importance(a));
    for (const node of nodes) {
      // In a crowd, the plain routers' names keep their distance, or they would hide the links.
      const isPlain = this.#importance(node) < NOTABLE;
      this.room.gap = isPlain ? Math.max(0, CROWD_GAP * (0.7 - this.size)) : 0;
      this.#node(node, elements.get(node.id));
    }
    this.room.gap = 0;
  }

  #tag(kind, text, { length, at }, right) {
    const places = () => [0.5, 0.38, 0.62].map((part) => at(part * length, right));
    const box = this.room.claim(text, places, { padding: 4 });
    if (!box) return null;
    const { x, y, width, height } = box;
    return svg("g", { class: `tag ${kind}`, transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` },
      svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: height / 2 }),
      svg("text", {}, text));
  }

  // Figures on links: the shares while paths are shown, and otherwise the heavy loads.
  drawTags() {
    const { bundles } = this.network;
    const shares = [...this.shares].filter(([id]) => bundles.has(id)).map(([id, share]) =>
      this.#tag("share", percent(share), axis(...JSON.parse(id).map((end) => this.places.get(end))), 0));
    const loads = [...(this.shares.size ? [] : bundles.values())].flatMap((bundle) =>
      bundle.filter(isHeavy).map((lane) => {
        const track = this.#track(lane, bundle);
        return this.#tag(laneClass(lane), percent(lane.loadPercent), track, track.inner + 8 * this.size);
      }));
    show(byId("tags"), shares, loads);
  }
}

// `view` has the network, this router's id (origin), the chosen id, and the shares by bundle.
export function draw(view, projection) {
  const scene = new Scene(view, projection);
  scene.drawLinks();
  scene.drawNodes();
  scene.drawTags();
}
