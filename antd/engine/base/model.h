// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state that all layers share. Each layer keeps its own behind a pointer, in the engine, in a
 * neighbour and in a destination, so none needs the types of those above it. Delays and costs are
 * in seconds, and rates in bit/s. Arrays marked darr are libfrr's.
 */
#ifndef ANT_BASE_MODEL_H
#define ANT_BASE_MODEL_H

#include <zebra.h>

#include "darr.h"

#include "antd/engine/base/random.h"
#include "antd/engine/base/statistics.h"
#include "antd/engine/base/types.h"

/* A token bucket. Essential traffic may overdraw it. */
struct ant_bucket {
	double tokens;
	ant_time_t filled;
};

enum ant_phase {
	ANT_QUIET,    /* it listens, and neither installs nor advertises routes */
	ANT_SETTLING, /* it routes, but its tables may not be whole */
	ANT_SETTLED,
};

struct ant_engine {
	struct ant_engine_options options;
	struct ant_config config;
	const struct ant_events *events;
	struct ant_statistics stats;
	struct ant_random random;
	/* The caller's, to be passed on to the operators of other routers. */
	struct ant_name hostname;
	uint32_t warnings;

	ant_time_t now, started, next_tick, last_tick, last_visit;
	/* The time between ticks, which is ANT_TICK unless the engine is in a hurry. */
	ant_time_t tick_gap;
	ant_time_t hurried;
	struct ant_bucket hurries;
	ant_time_t last_change; /* when a trail or a cost last changed */
	ant_time_t quiet_until, draining_since, stalled_until;
	enum ant_phase phase;
	bool resumed; /* from a graceful restart */
	/* A graceful restart has been announced, so this router's trails are frozen. */
	bool announced;
	bool resting, drained;

	struct ant_link **links; /* darr */
	size_t links_expected;	 /* with those that cannot carry packets yet */
	struct ant_uplinks *uplinks;

	struct ant_neighbor **neighbors; /* darr by slot; a free slot is NULL */
	struct ant_flap *flaps;		 /* darr */
	/* When any neighbour was last sent data. */
	ant_time_t carried;
	/* How many neighbours are being sent packets at the probe interval. */
	uint32_t probed_count;
	bool wants_costs;
	struct ant_checks *checks;

	struct ant_dest *self;
	struct ant_dest **dests; /* darr, `self` included */
	struct ant_trails *trails;

	struct ant_prefixes *prefixes;
	struct ant_ondemand *ondemand;
	struct ant_colony *colony;
	struct ant_host *algorithm;
	struct ant_history *history; /* NULL unless the caller wants one */
};

ant_time_t ant_hold_time(const struct ant_engine *engine);

#endif
