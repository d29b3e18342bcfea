// SPDX-License-Identifier: GPL-2.0-or-later
// A survey, indexed for drawing. A bundle holds all the lanes between two nodes.

// The legend in index.html names these steps.
const LOAD_STEPS = [10, 40, 70, 90];

const isRouter = (node) => node.kind === "router";
export const bundleId = (a, b) => JSON.stringify([a, b].sort());
export const isBroken = (part) => Boolean(part.missing) || part.state === "down";
export const loadLevel = (lane) => LOAD_STEPS.filter((step) => lane.loadPercent >= step).length;

export function laneClass(lane) {
  if (isBroken(lane)) return "broken";
  return lane.loadPercent == null ? "unknown" : `load${loadLevel(lane)}`;
}

function group(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

export class Network {
  constructor({ nodes, lanes } = { nodes: [], lanes: [] }) {
    const namesakes = group(nodes.filter(isRouter), (node) => node.name);
    for (const node of nodes) {
      // Routers that were never given a name of their own often share one.
      const isShared = isRouter(node) && namesakes.get(node.name).length > 1;
      node.label = node.name && isShared ? `${node.id} ${node.name}` : node.name || node.id;
    }
    nodes.sort((a, b) => a.label.localeCompare(b.label, "en", { numeric: true }));
    this.nodes = new Map(nodes.map((node) => [node.id, node]));
    this.routers = nodes.filter(isRouter);
    this.lanes = lanes;
    this.bundles = group(lanes, (lane) => bundleId(lane.from, lane.to));
  }

  label(id) {
    return this.nodes.get(id)?.label ?? id;
  }
}

// The paths of a trace, largest share first, each as the ids of its routers.
export function pathsOf(trace, origin) {
  return (trace?.paths ?? [])
    .map((path) => ({ ...path, routers: [origin, ...path.hops.map((hop) => hop.routerId)] }))
    .sort((a, b) => (b.sharePercent ?? 0) - (a.sharePercent ?? 0));
}

// For each bundle that the paths cross, the share of the traffic that crosses it.
export function sharesOf(paths) {
  const shares = new Map();
  for (const { routers, sharePercent } of paths.filter((path) => path.sharePercent > 0)) {
    routers.slice(1).forEach((to, index) => {
      const id = bundleId(routers[index], to);
      shares.set(id, (shares.get(id) ?? 0) + sharePercent);
    });
  }
  return shares;
}
