// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The engine's state. Callers may read it, for show commands and the like, and never write it.
 * Delays and costs are in seconds, and rates in bit/s. Arrays marked darr are libfrr's.
 */
#ifndef ANT_MODEL_H
#define ANT_MODEL_H

#include "darr.h"

#include "antd/engine/discovery/model.h"
#include "antd/engine/neighbor/model.h"
#include "antd/engine/statistics.h"
#include "antd/engine/trail/model.h"

struct ant_engine {
	struct ant_engine_options options;
	struct ant_config config;
	struct ant_statistics stats;
	ant_time_t now, started, next_tick, last_tick, next_ant;
	ant_time_t stirred; /* when a trail or a cost last changed */
	uint64_t random;
	/* Until this time the router listens, and neither installs nor advertises routes. */
	ant_time_t quiet_until;
	ant_time_t draining_since, stalled_until;
	bool quiet, resting, settled, resumed, drained, dests_refused;
	struct ant_kept_share *kept_shares; /* darr */

	struct ant_link **links;	 /* darr */
	struct ant_neighbor **neighbors; /* darr by slot; a free slot is NULL */
	struct ant_flap *flaps;		 /* darr */

	struct ant_dest *self;
	struct ant_dest **dests; /* darr, `self` included */
	struct ant_dest_table_head dest_table;
	struct ant_dest **dirty; /* darr */
	struct ant_bucket install_budget;

	struct ant_prefix_table_head prefixes;
	struct ant_prefix **waiting; /* darr: those with a `review_at` */
	uint32_t claim_count;
	uint32_t prefix_lengths[2][IPV6_MAX_BITLEN + 1];
	ant_time_t last_originated;
	ant_time_t lacked_ipv6; /* when a neighbour last could not carry it */
	bool has_twins;		/* of its own, as of the last tick */
	uint64_t rival_epoch;	/* of a catalog that is going round under this router's id */
	uint32_t rivals_seen;

	struct ant_seek *seeks; /* darr, oldest first */
	struct ant_bucket seek_budget;
	struct ant_dest *default_via;

	struct ant_leader leader;
	ant_time_t next_flight, last_flight;
	uint64_t losses_seen;

	double traffic_rate;
	ant_time_t sampled;
	ant_time_t last_launch;
	bool scouting;
	double ants_under_way;
	double surprise; /* how far recent trips fell from their models */
};

static inline struct ant_neighbor *ant_neighbor_from(const struct ant_engine *engine, size_t slot)
{
	for (; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot] && engine->neighbors[slot]->up)
			return engine->neighbors[slot];
	return NULL;
}

/* Declares `name` and runs it over the neighbours that are up. Its hop is dest->hops[slot]. */
#define ant_each_neighbor(engine, name)                                                            \
	for (struct ant_neighbor * (name) = ant_neighbor_from(engine, 0); (name);                  \
	     (name) = ant_neighbor_from(engine, (name)->slot + 1))

unsigned int ant_neighbor_count(const struct ant_engine *engine);

/* Each returns NULL if there is none. */
struct ant_link *ant_link_find(const struct ant_engine *engine, uint32_t link_id);
struct ant_dest *ant_dest_find(const struct ant_engine *engine, ant_dest_id_t id);
struct ant_prefix *ant_prefix_find(const struct ant_engine *engine, const struct prefix *prefix);
/* The longest routed prefix that covers `address`. */
struct ant_prefix *ant_prefix_match(const struct ant_engine *engine, const struct prefix *address);

/* The price to the destination through this neighbour; INFINITY while it is unmeasured. */
double ant_cost_via(const struct ant_engine *engine, const struct ant_dest *dest,
		    const struct ant_neighbor *neighbor);
struct ant_next_hop ant_next_hop_via(const struct ant_neighbor *neighbor, uint8_t weight);
/* Whether routing through the neighbour is certain not to loop. */
bool ant_hop_is_safe(const struct ant_dest *dest, const struct ant_hop *hop);
/* A few words of static text on why the neighbour has the weight that it has, or none. */
const char *ant_hop_explain(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor);

#endif
