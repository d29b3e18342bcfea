// SPDX-License-Identifier: GPL-2.0-or-later
// Finds room for text on the map. What is placed first wins, and text that has no room is left out.

const HEIGHT = 16;
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];
const PROBES = [4, 12, 20, 30, 45, 60, 80]; // pixels along a link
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

  // Beside a node, on the side that covers least of its links, which leave at `angles`.
  claimBeside(text, centre, radius, angles, isVital) {
    const onLinks = angles.flatMap((angle) => PROBES.map((far) => ({
      x: centre.x + (radius + far) * Math.cos(angle),
      y: centre.y + (radius + far) * Math.sin(angle),
    })));
    const placesFor = (width) => DIRECTIONS.map(([across, down]) => {
      const x = centre.x + across * (radius * (down ? 0.4 : 1) + 2 + width / 2);
      const y = centre.y + down * (radius + 1 + HEIGHT / 2);
      const covered = onLinks.filter((point) => Math.abs(point.x - x) < width / 2 + radius / 2
        && Math.abs(point.y - y) < HEIGHT / 2 + radius / 2);
      return { x, y, covered: covered.length };
    }).sort((a, b) => a.covered - b.covered);
    return this.claim(text, placesFor, { isVital });
  }
}
