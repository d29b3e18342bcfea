// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of searches for on-demand routes. */
#ifndef ANT_DISCOVERY_MODEL_H
#define ANT_DISCOVERY_MODEL_H

#include "antd/engine/engine.h"

/* A search for a route that has passed here. */
struct ant_seek {
	uint32_t asker, number;
	struct prefix address;
	uint8_t least_length;
	uint32_t link_id, router_id; /* of the neighbour to answer; 0 for none */
	ant_time_t heard;
};

#endif
