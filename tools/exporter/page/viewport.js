// SPDX-License-Identifier: GPL-2.0-or-later
// Pan and zoom. Only places are scaled, so zooming in makes room for more names.

const MARGIN = { x: 56, y: 40 };
const LONGEST_LINK = 260; // in pixels, when the whole network is shown
const MOST_STRETCH = 1.6; // of one axis against the other, to fill the window
const ZOOM = { least: 0.5, most: 40, step: 1.5 };
const DRAG_PIXELS = 5; // a pointer that moves less has clicked
const ARROWS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

function extent(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return { middle: (least + most) / 2, size: most - least };
}

export class Viewport {
  #zoom = 1;
  #shift = { x: 0, y: 0 };
  #pointers = new Map();
  #travel = 0;

  constructor(element, onChange) {
    this.element = element;
    this.onChange = onChange;
    new ResizeObserver(onChange).observe(element);
    element.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    element.addEventListener("keydown", (event) => this.#key(event));
    element.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      if (!this.#pointers.size) this.#travel = 0;
      this.#pointers.set(event.pointerId, this.#fromCentre(event));
    });
    addEventListener("pointermove", (event) => this.#drag(event));
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, (event) => this.#pointers.delete(event.pointerId));
    }
  }

  get wasDragged() {
    return this.#travel > DRAG_PIXELS;
  }

  // Returns each node's place in pixels, and how far apart nodes typically are.
  project(nodes) {
    const { width, height } = this.element.getBoundingClientRect();
    // The layout is wider than tall, so it is turned for a window that is not.
    const [across, down] = width >= height ? ["x", "y"] : ["y", "x"];
    const [xs, ys] = [across, down].map((axis) => extent(nodes.map((node) => node[axis])));
    const fitX = Math.min(LONGEST_LINK, Math.max(1, width - 2 * MARGIN.x) / xs.size);
    const fitY = Math.min(LONGEST_LINK, Math.max(1, height - 2 * MARGIN.y) / ys.size);
    const scaleX = this.#zoom * Math.min(fitX, fitY * MOST_STRETCH);
    const scaleY = this.#zoom * Math.min(fitY, fitX * MOST_STRETCH);
    const place = (node) => ({
      x: width / 2 + this.#shift.x + (node[across] - xs.middle) * scaleX,
      y: height / 2 + this.#shift.y + (node[down] - ys.middle) * scaleY,
    });
    const places = new Map(nodes.map((node) => [node.id, place(node)]));
    // A link is one unit long, but in a dense mesh many nodes share a square of that size.
    const crowding = nodes.length / ((xs.size + 1) * (ys.size + 1));
    return { places, width, height, spacing: Math.sqrt(scaleX * scaleY / Math.max(1, crowding)) };
  }

  pan(x, y) {
    this.#shift = { x: this.#shift.x + x, y: this.#shift.y + y };
    this.onChange();
  }

  zoom(factor, fixed = { x: 0, y: 0 }) {
    const zoom = Math.min(ZOOM.most, Math.max(ZOOM.least, this.#zoom * factor));
    const growth = zoom / this.#zoom - 1;
    this.#zoom = zoom;
    this.pan((this.#shift.x - fixed.x) * growth, (this.#shift.y - fixed.y) * growth);
  }

  step(direction) {
    this.zoom(ZOOM.step ** direction);
  }

  fit() {
    this.#zoom = 1;
    this.pan(-this.#shift.x, -this.#shift.y);
  }

  // Brings a place to the middle if it is out of sight.
  reveal({ x, y }) {
    const { width, height } = this.element.getBoundingClientRect();
    if (x < 0 || x > width || y < 0 || y > height) this.pan(width / 2 - x, height / 2 - y);
  }

  #fromCentre(event) {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    return { x: event.clientX - left - width / 2, y: event.clientY - top - height / 2 };
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.zoom(Math.exp(-pixels / 400), this.#fromCentre(event));
  }

  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const now = this.#fromCentre(event);
    const other = [...this.#pointers.values()].find((each) => each !== before);
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    this.#pointers.set(event.pointerId, now);
    this.#travel += apart(now, before);
    if (other) this.zoom(apart(now, other) / Math.max(1, apart(before, other)), other);
    else if (this.wasDragged) this.pan(now.x - before.x, now.y - before.y);
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) this.pan(...ARROWS[event.key]);
    else if (event.key === "+" || event.key === "=") this.step(1);
    else if (event.key === "-") this.step(-1);
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
  }
}
