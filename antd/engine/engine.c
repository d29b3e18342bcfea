// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of an engine, and its timers. */
#include <zebra.h>

#include "antd/engine/algorithm/algorithm.h"
#include "antd/engine/colony/internal.h"
#include "antd/engine/discovery/internal.h"
#include "antd/engine/link/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

DEFINE_MGROUP(ANT_ENGINE, "ant routing engine");
DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_ENGINE, "Ant engine");

/* A timer this late means that the process stood still, and packets may be waiting unread. */
#define STALL (40 * ANT_MS)
#define STALL_PARDON (100 * ANT_MS)

static void adopt(struct ant_engine *engine, const struct ant_config *config)
{
	engine->config = *config;
	if (config->small)
		engine->config.algorithm = &ant_relay;
}

struct ant_engine *ant_engine_new(const struct ant_engine_options *options,
				  const struct ant_config *config, ant_time_t now)
{
	struct ant_engine *engine = XCALLOC(MTYPE_ANT_ENGINE, sizeof(*engine));

	engine->options = *options;
	adopt(engine, config);
	engine->random = ant_mix(options->seed) ^ options->router_id;
	ant_enter(engine, now);
	engine->started = engine->last_tick = engine->draining_since = engine->now;
	engine->next_tick = engine->now + (ant_time_t)(ant_random_unit(engine) * ANT_TICK);
	engine->next_ant = engine->next_tick;

	engine->quiet = !options->cold_start;
	engine->quiet_until = engine->now;
	ant_restart_keep_quiet(engine, engine->started);

	ant_dest_table_init(&engine->dest_table);
	ant_prefix_table_init(&engine->prefixes);
	engine->self = ant_dest_get(engine, options->router_id);
	engine->self->local = true;
	ant_originate_begin(engine);
	ant_conclude(engine);
	return engine;
}

void ant_engine_free(struct ant_engine *engine)
{
	if (!engine)
		return;
	ant_prefixes_free(engine);
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_dest_free(engine, engine->dests[i]);
	for (size_t i = 0; i < darr_len(engine->neighbors); i++)
		ant_neighbor_free(engine->neighbors[i]);
	for (size_t i = 0; i < darr_len(engine->links); i++)
		ant_link_free(engine->links[i]);
	ant_dest_table_fini(&engine->dest_table);
	darr_free(engine->dests);
	darr_free(engine->dirty);
	darr_free(engine->neighbors);
	darr_free(engine->links);
	darr_free(engine->flaps);
	darr_free(engine->seeks);
	darr_free(engine->kept_shares);
	XFREE(MTYPE_ANT_ENGINE, engine);
}

void ant_engine_configure(struct ant_engine *engine, const struct ant_config *config,
			  ant_time_t now)
{
	struct ant_config old = engine->config;

	ant_enter(engine, now);
	adopt(engine, config);
	if (config->small != old.small)
		ant_small_change_role(engine);
	if (config->draining != old.draining) {
		engine->draining_since = engine->now;
		engine->drained = false;
	}
	if (config->ant_interval != old.ant_interval || config->algorithm != old.algorithm)
		engine->next_ant = engine->now;
	engine->next_flight = 0;
	ant_restart_keep_quiet(engine, engine->started);
	if (engine->config.algorithm != old.algorithm)
		ant_colony_forget(engine);
	ant_each_neighbor (engine, neighbor) {
		neighbor->last_hello = 0;
		ant_send_soon(engine, neighbor, true);
	}
	ant_dests_touch(engine);
	ant_conclude(engine);
}

void ant_enter(struct ant_engine *engine, ant_time_t now)
{
	/* Time 0 stands for "never" throughout. */
	engine->now = MAX(MAX(now, engine->now), 1);
}

void ant_conclude(struct ant_engine *engine)
{
	/* An update may touch further destinations, and so lengthen the list. */
	for (size_t i = 0; i < darr_len(engine->dirty); i++) {
		engine->dirty[i]->dirty = false;
		ant_trail_update(engine, engine->dirty[i]);
	}
	darr_reset(engine->dirty);

	ant_each_neighbor (engine, neighbor)
		if (neighbor->send_by <= engine->now)
			ant_transmit(engine, neighbor);
}

ant_time_t ant_engine_deadline(const struct ant_engine *engine)
{
	ant_time_t deadline = MIN(engine->next_tick, engine->next_ant);

	if (darr_len(engine->dirty))
		return engine->now;
	for (size_t i = 0; i < darr_len(engine->links); i++)
		deadline = MIN(deadline, engine->links[i]->next_discovery);
	ant_each_neighbor (engine, neighbor) {
		deadline = MIN(deadline, neighbor->send_by);
		deadline = MIN(deadline, ant_liveness_deadline(engine, neighbor));
		if (neighbor->channel.retransmit)
			deadline = MIN(deadline, neighbor->channel.retransmit);
	}
	return deadline;
}

void ant_engine_run(struct ant_engine *engine, ant_time_t now)
{
	if (now - ant_engine_deadline(engine) > STALL)
		engine->stalled_until = now + STALL_PARDON;
	ant_enter(engine, now);

	for (size_t slot = 0; slot < darr_len(engine->neighbors); slot++)
		if (engine->neighbors[slot])
			ant_liveness_check(engine, engine->neighbors[slot]);
	ant_each_neighbor (engine, neighbor) {
		ant_channel_check(engine, neighbor);
		ant_send_if_nearly_due(engine, neighbor);
	}
	if (engine->now >= engine->next_tick)
		ant_tick(engine);
	for (size_t i = 0; i < darr_len(engine->links); i++)
		if (engine->now >= engine->links[i]->next_discovery)
			ant_session_discover(engine, engine->links[i]);
	if (engine->now >= engine->next_ant)
		ant_launch_due(engine);
	ant_conclude(engine);
}
