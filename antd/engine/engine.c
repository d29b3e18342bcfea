// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of an engine, and its timers. */
#include <zebra.h>

#include "antd/engine/wiring.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_ENGINE, "Ant engine");

/* A timer this late means that the process stood still, and packets may be waiting unread. */
#define STALL (40 * ANT_MS)
#define STALL_PARDON (100 * ANT_MS)
/* A tick may come early by its gap divided by this, so that it shares a wake-up with other work. */
#define TICK_SLACK 16

static void adopt(struct ant_engine *engine, const struct ant_config *config)
{
	engine->config = *config;
	if (config->small)
		engine->config.algorithm = &ant_relay;
	ant_host_adopt(engine);
}

struct ant_engine *ant_engine_new(const struct ant_engine_options *options,
				  const struct ant_config *config, ant_time_t now)
{
	struct ant_engine *engine = XCALLOC(MTYPE_ANT_ENGINE, sizeof(*engine));

	engine->options = *options;
	engine->events = &ant_events;
	ant_uplinks_init(engine);
	ant_checks_init(engine);
	ant_prefixes_init(engine);
	ant_ondemand_init(engine);
	ant_colony_init(engine);
	ant_history_init(engine);
	adopt(engine, config);
	engine->random.state = ant_mix(options->seed) ^ options->router_id;
	ant_enter(engine, now);
	engine->started = engine->last_tick = engine->draining_since = engine->now;
	engine->tick_gap = ANT_TICK;
	engine->next_tick = engine->now + (ant_time_t)(ant_random_unit(&engine->random) * ANT_TICK);
	ant_launch_at(engine, engine->next_tick);

	engine->phase = options->cold_start ? ANT_SETTLING : ANT_QUIET;
	engine->quiet_until = engine->now;
	ant_restart_keep_quiet(engine, engine->started);

	ant_dests_init(engine);
	ant_originate_begin(engine);
	ant_conclude(engine);
	return engine;
}

void ant_engine_free(struct ant_engine *engine)
{
	if (!engine)
		return;
	/* This lets each layer free its part of the neighbour. No callback tells the caller. */
	ant_each_neighbor (engine, neighbor)
		engine->events->neighbor_down(engine, neighbor);
	ant_neighbors_free(engine);
	ant_prefixes_free(engine);
	ant_dests_free(engine);
	ant_history_free(engine);
	ant_host_free(engine);
	ant_colony_free(engine);
	ant_ondemand_free(engine);
	ant_checks_free(engine);
	while (darr_len(engine->links))
		ant_link_remove(engine, engine->links[0]);
	darr_free(engine->links);
	ant_uplinks_free(engine);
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
		ant_launch_at(engine, engine->now);
	ant_host_notify(engine, NULL, NULL, &(struct ant_news){ ANT_NEWS_CONFIGURED });
	ant_restart_keep_quiet(engine, engine->started);
	if (engine->config.algorithm != old.algorithm)
		ant_pheromones_from_weights(engine);
	ant_send_hellos(engine);
	ant_dests_touch(engine);
	ant_conclude(engine);
}

ant_time_t ant_engine_deadline(const struct ant_engine *engine)
{
	ant_time_t deadline = MIN(engine->next_tick, engine->colony->next_ant);

	if (darr_len(engine->trails->dirty))
		return engine->now;
	deadline = MIN(deadline, engine->uplinks->next_run);
	for (size_t i = 0; i < darr_len(engine->links); i++) {
		deadline = MIN(deadline, engine->links[i]->next_discovery);
		deadline = ant_sooner(deadline, ant_beacon_deadline(engine, engine->links[i]));
	}
	ant_each_neighbor (engine, neighbor) {
		deadline = MIN(deadline, neighbor->send_by);
		deadline = ant_sooner(deadline, ant_liveness_deadline(engine, neighbor));
		if (neighbor->channel.retransmit)
			deadline = MIN(deadline, neighbor->channel.retransmit);
	}
	return deadline;
}

void ant_engine_hasten(struct ant_engine *engine, ant_time_t now)
{
	if (engine->next_tick - now < engine->tick_gap / TICK_SLACK)
		engine->next_tick = MIN(engine->next_tick, now);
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
	if (engine->now >= engine->uplinks->next_run)
		ant_tick_uplinks(engine);
	if (engine->now >= engine->next_tick)
		ant_tick(engine);
	for (size_t i = 0; i < darr_len(engine->links); i++) {
		ant_beacon_send(engine, engine->links[i]);
		ant_link_discover(engine, engine->links[i]);
	}
	if (engine->now >= engine->colony->next_ant)
		ant_launch_due(engine);
	ant_conclude(engine);
}
