// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/whatif/captions.h"

#define CHARACTER_WIDTH 0.6 /* these two in font sizes */
#define NODE_RADIUS 0.5
#define ROUNDS 4

struct box {
	struct sim_point middle;
	struct sim_point half; /* of the width and the height */
};

/* Where a caption may lie from its node, the best first. */
static const struct sim_point sides[] = { { 0, -1 }, { 0, 1 },	 { 1, 0 }, { -1, 0 },
					  { 1, -1 }, { -1, -1 }, { 1, 1 }, { -1, 1 } };

static double overlap(struct box a, struct box b)
{
	double width = fmin(a.middle.x + a.half.x, b.middle.x + b.half.x) -
		       fmax(a.middle.x - a.half.x, b.middle.x - b.half.x);
	double height = fmin(a.middle.y + a.half.y, b.middle.y + b.half.y) -
			fmax(a.middle.y - a.half.y, b.middle.y - b.half.y);

	return fmax(width, 0) * fmax(height, 0);
}

static double width_of(const char *name)
{
	size_t characters = 0;

	for (; *name && characters <= SIM_CAPTION_CHARACTERS; name++)
		characters += (*name & 0xc0) != 0x80;
	return CHARACTER_WIDTH * (double)characters;
}

/* `boxes` has the nodes' dots and then their captions. */
static void move_caption(struct box *boxes, uint32_t count, uint32_t node, struct box paper)
{
	struct box dot = boxes[node];
	struct box *caption = &boxes[count + node];
	struct box tried = *caption;
	double least = INFINITY;

	for (size_t i = 0; i < sizeof(sides) / sizeof(*sides); i++) {
		/* At a corner the caption is already clear of the dot, above or below it. */
		double across = tried.half.x + (sides[i].y == 0 ? dot.half.x : -dot.half.x);
		double hidden;

		tried.middle = (struct sim_point){ dot.middle.x + sides[i].x * across,
						   dot.middle.y + sides[i].y * (tried.half.y +
										dot.half.y) };
		hidden = overlap(tried, tried) - overlap(tried, paper);
		for (uint32_t other = 0; other < 2 * count; other++)
			if (other % count != node)
				hidden += overlap(tried, boxes[other]);
		if (hidden < least - 1) {
			least = hidden;
			*caption = tried;
		}
	}
}

struct sim_point *sim_captions_place(const struct sim_topology *topology,
				     const struct sim_point *nodes, struct sim_point paper,
				     double font)
{
	uint32_t count = topology->node_count;
	struct box *boxes = sim_alloc(2 * (size_t)count, sizeof(*boxes));
	struct sim_point *middles = sim_alloc(count, sizeof(*middles));
	struct sim_point centre = { paper.x / 2, paper.y / 2 };

	for (uint32_t node = 0; node < count; node++) {
		boxes[node] =
			(struct box){ nodes[node], { NODE_RADIUS * font, NODE_RADIUS * font } };
		boxes[count + node] = (struct box){
			nodes[node], { width_of(topology->nodes[node].name) * font / 2, font / 2 }
		};
	}
	for (int round = 0; round < ROUNDS; round++)
		for (uint32_t node = 0; node < count; node++)
			move_caption(boxes, count, node, (struct box){ centre, centre });
	for (uint32_t node = 0; node < count; node++)
		middles[node] = boxes[count + node].middle;
	sim_free(boxes);
	return middles;
}
