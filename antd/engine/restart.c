// SPDX-License-Identifier: GPL-2.0-or-later
/* Starting, draining and stopping, and carrying on from the run before. */
#include <zebra.h>

#include "antd/engine/wiring.h"

#define STATE_FORMAT 1
#define DRAINING_TIME (2 * ANT_SECOND)

/*
 * This router has lost its labels, so it waits until any neighbour that relied on them at `since`
 * must have stopped doing so. Rule R2.
 */
void ant_restart_keep_quiet(struct ant_engine *engine, ant_time_t since)
{
	if (engine->phase == ANT_QUIET && !engine->resumed)
		engine->quiet_until = MAX(engine->quiet_until, since + ant_reliance_time(engine));
}

static void settle(struct ant_engine *engine)
{
	engine->phase = ANT_SETTLED;
	if (engine->resumed) {
		ant_trails_settle(engine);
		ant_routes_settle(engine);
	}
	ant_notify(engine, &(struct ant_event){ ANT_EVENT_SETTLED, .reason = "start-up is over" });
}

/* Rules R1 and R8. */
void ant_restart_listen(struct ant_engine *engine)
{
	if (engine->phase != ANT_QUIET)
		return;
	if (engine->now < engine->quiet_until) {
		ant_time_t heard_all = engine->started + ant_clearance_listening_time(engine);

		if (engine->resumed || !ant_clearance_is_complete(engine))
			return;
		if (engine->now < heard_all) {
			engine->next_tick = MIN(engine->next_tick, heard_all);
			return;
		}
	}
	engine->phase = ANT_SETTLING;
	engine->quiet_until = engine->now;
	ant_pheromones_restore(engine);
	ant_dests_touch(engine);
}

void ant_restart_tick(struct ant_engine *engine)
{
	if (engine->phase == ANT_SETTLING && engine->now >= engine->quiet_until + ANT_SETTLING_TIME)
		settle(engine);
	if (engine->config.draining && !engine->drained &&
	    !ant_within(engine, engine->draining_since, DRAINING_TIME)) {
		engine->drained = true;
		ant_notify(engine,
			   &(struct ant_event){ ANT_EVENT_DRAINED,
						.reason = "neighbors have had time to move away" });
	}
}

/* Rule S7. */
void ant_engine_leave(struct ant_engine *engine, ant_time_t now)
{
	ant_enter(engine, now);
	ant_each_neighbor (engine, neighbor)
		ant_send_farewell(engine, neighbor, ANT_FLAG_LEAVING, 0);
}

static void keep_trail(const struct ant_engine *engine, const struct ant_dest *dest,
		       Ant__Wire__KeptTrail *trail)
{
	ant__wire__kept_trail__init(trail);
	trail->dest = dest->id;
	trail->seqno = dest->advert.label.seqno;
	trail->rank = dest->advert.label.rank;
	if (!engine->config.small &&
	    (dest->advert.reach != ANT_UNREACHABLE || engine->phase != ANT_SETTLED)) {
		trail->followed_epoch = dest->prefixes->followed.epoch;
		trail->followed_version = dest->prefixes->followed.version;
	}
	trail->oldest_epoch = dest->prefixes->oldest.followed;
	ant_each_neighbor (engine, neighbor) {
		darr_push(trail->links, neighbor->link->id);
		darr_push(trail->routers, neighbor->router_id);
		darr_push(trail->pheromones, dest->colony->hops[neighbor->slot].pheromone);
		if (dest->hops[neighbor->slot].in_kernel)
			darr_push(trail->hops, neighbor->router_id);
	}
	trail->n_hops = darr_len(trail->hops);
	trail->n_links = trail->n_routers = trail->n_pheromones = darr_len(trail->links);
}

static uint8_t *pack_state(const struct ant_engine *engine, bool stopped, size_t *length)
{
	size_t count = darr_len(engine->dests);
	Ant__Wire__KeptTrail *trails = XCALLOC(MTYPE_TMP, count * sizeof(*trails));
	Ant__Wire__State state = ANT__WIRE__STATE__INIT;
	ant_msg_claim *turns = ant_order_keep_turns(engine);
	uint8_t *packed;

	state.format = STATE_FORMAT;
	state.router = engine->options.router_id;
	state.stopped = stopped;
	state.clock = engine->prefixes->clock;
	state.n_trails = state.trail_count = count;
	for (size_t i = 0; i < count; i++) {
		keep_trail(engine, engine->dests[i], &trails[i]);
		darr_push(state.trails, &trails[i]);
	}
	for (size_t i = 0; i < darr_len(turns); i++)
		darr_push(state.turns, &turns[i]);
	state.n_turns = darr_len(turns);
	*length = ant__wire__state__get_packed_size(&state);
	packed = XMALLOC(MTYPE_TMP, *length);
	ant__wire__state__pack(&state, packed);

	for (size_t i = 0; i < count; i++) {
		darr_free(trails[i].hops);
		darr_free(trails[i].links);
		darr_free(trails[i].routers);
		darr_free(trails[i].pheromones);
	}
	darr_free(state.trails);
	darr_free(state.turns);
	darr_free(turns);
	XFREE(MTYPE_TMP, trails);
	return packed;
}

void ant_engine_announce_restart(struct ant_engine *engine, bool announced, ant_time_t now)
{
	if (engine->announced == announced)
		return;
	ant_enter(engine, now);
	engine->announced = announced;
	ant_dests_touch(engine);
	ant_conclude(engine);
}

/* Rule R6. */
bool ant_engine_may_keep_routes(const struct ant_engine *engine)
{
	/* A router that is still listening has offered no trail, so it has none to freeze. */
	if (engine->phase == ANT_QUIET)
		return true;
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		const struct ant_dest *dest = engine->dests[i];

		if (ant_trail_leads_on(engine, dest) &&
		    (!ant_freeze_is_complete(engine, dest) ||
		     (dest->lost_hop && !ant_is_resuming(engine))))
			return false;
	}
	return true;
}

/* Rules R5 and R6. */
uint8_t *ant_engine_suspend(struct ant_engine *engine, ant_time_t grace, size_t *length,
			    ant_time_t now)
{
	bool knows_labels = engine->phase != ANT_QUIET || engine->resumed;

	if (knows_labels && grace) {
		ant_enter(engine, now);
		ant_each_neighbor (engine, neighbor)
			ant_send_farewell(engine, neighbor, ANT_FLAG_RESTARTING, grace);
	} else {
		ant_engine_leave(engine, now);
	}
	return knows_labels ? pack_state(engine, !grace, length) : NULL;
}

static const char *check_state(const struct ant_engine *engine, const Ant__Wire__State *state)
{
	if (!state)
		return "it is damaged";
	if (state->format != STATE_FORMAT)
		return "its format is unknown";
	if (state->router != engine->options.router_id)
		return "it belongs to another router id";
	if (state->trail_count != state->n_trails)
		return "it is cut short";
	if (state->n_trails > engine->config.max_routers)
		return "it holds more than max-routers";
	for (size_t i = 0; i < state->n_trails; i++) {
		const Ant__Wire__KeptTrail *trail = state->trails[i];

		if (!trail->dest || trail->rank > ANT_MAX_RANK ||
		    trail->n_routers != trail->n_links || trail->n_pheromones != trail->n_links)
			return "it is damaged";
	}
	for (size_t i = 0; i < state->n_turns; i++)
		if (ant_wire_validate_claim(state->turns[i]))
			return "it is damaged";
	return NULL;
}

static void restore_trail(struct ant_engine *engine, const Ant__Wire__KeptTrail *trail)
{
	struct ant_dest *dest = ant_dest_get(engine, trail->dest);

	if (!dest || !trail->seqno)
		return;
	ant_trail_resume(engine, dest, (struct ant_label){ trail->seqno, trail->rank });
	ant_order_resume(engine, dest,
			 (struct ant_place){ trail->followed_epoch, trail->followed_version });
	if (!engine->resumed)
		return;
	ant_progress_resume(dest, trail->oldest_epoch);
	for (size_t i = 0; i < trail->n_hops; i++)
		ant_trail_resume_hop(dest, trail->hops[i]);
	/* A file of release 0.1.0 does not say which of the neighbours they were. */
	for (size_t i = 0; !trail->n_hops && !trail->followed_epoch && i < trail->n_routers; i++)
		ant_trail_resume_hop(dest, trail->routers[i]);
	for (size_t i = 0; i < trail->n_links; i++)
		if (trail->pheromones[i] > 0 && trail->pheromones[i] <= 1)
			ant_pheromone_keep(engine,
					   (struct ant_kept_share){ trail->dest, trail->links[i],
								    trail->routers[i],
								    trail->pheromones[i] });
}

const char *ant_engine_resume(struct ant_engine *engine, const uint8_t *packed, size_t length)
{
	Ant__Wire__State *state = ant__wire__state__unpack(NULL, length, packed);
	const char *fault = check_state(engine, state);

	if (!fault) {
		ant_order_hear_clock(engine, state->clock);
		engine->resumed = !state->stopped;
		engine->phase = engine->resumed ? ANT_QUIET : ANT_SETTLING;
		engine->quiet_until = engine->now + (engine->resumed ? ant_hold_time(engine) : 0);
		for (size_t i = 0; i < state->n_trails; i++)
			restore_trail(engine, state->trails[i]);
		for (size_t i = 0; i < state->n_turns; i++)
			ant_order_recall_turn(engine, state->turns[i]);
		if (state->clock > ANT_LAST_TURN)
			ant_prefixes_renew_turns(engine);
		/*
		 * A neighbour that missed the farewell of a plain stop still forwards here, so
		 * covered prefixes need their reject routes at once. Rule C2.
		 */
		ant_covers_review(engine);
	}
	ant__wire__state__free_unpacked(state, NULL);
	return fault;
}
