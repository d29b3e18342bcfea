// SPDX-License-Identifier: GPL-2.0-or-later
// Finds room for text on the map. What is placed first wins, and text that has no room is left out.

const HEIGHT = 16;
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];
const pen = document.createElement("canvas").getContext("2d");
pen.font = "600 13px system-ui, sans-serif"; // as in map.css

export class Room {
  #taken = [];
  gap = 0; // to keep from other text

  constructor(width, height) {
    this.width = width;
    this.height = height;
  }

  reserve({ x, y }, width, height, isText = false) {
    this.#taken.push({ x, y, width, height, isText });
  }

  #isFree({ x, y }, width, height) {
    const isInside = x >= width / 2 && x <= this.width - width / 2
      && y >= height / 2 && y <= this.height - height / 2;
    return isInside && !this.#taken.some((box) => {
      const gap = box.isText ? this.gap : 0;
      return Math.abs(box.x - x) < (box.width + width) / 2 + gap
        && Math.abs(box.y - y) < (box.height + height) / 2 + gap;
    });
  }

  // Takes the first of the places that is free. They may depend on the text's width.
  // Vital text takes the first place of all if none is free.
  claim(text, placesFor, { padding = 2, isVital = false }) {
    const width = pen.measureText(text).width + 2 * padding;
    const places = placesFor(width);
    const place = places.find((each) => this.#isFree(each, width, HEIGHT)) ?? (isVital && places[0]);
    if (place) this.reserve(place, width, HEIGHT, true);
    return place && { ...place, width, height: HEIGHT };
  }

  // Beside a node, on the side that is farthest from its links, which leave at `angles`.
  claimBeside(text, centre, radius, angles, isVital) {
    const nearness = ([x, y]) =>
      Math.max(0.5, ...angles.map((angle) => Math.cos(angle - Math.atan2(y, x))));
    const sides = [...DIRECTIONS].sort((a, b) => nearness(a) - nearness(b));
    return this.claim(text, (width) => sides.map(([x, y]) => ({
      x: centre.x + x * (radius * (y ? 0.5 : 1) + 2 + width / 2),
      y: centre.y + y * (radius + 1 + HEIGHT / 2),
    })), { isVital });
  }
}
