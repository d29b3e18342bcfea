// SPDX-License-Identifier: GPL-2.0-or-later
/* What follows from a change: each destination is brought up to date, and packets leave. */
#include <zebra.h>

#include "antd/engine/wiring.h"

/* Prefixes leave part of the window free, so that trails never wait behind a whole table. */
#define TRAIL_WINDOW 48
#define PREFIX_WINDOW 32

static void route(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_sought_update(engine, dest);
	ant_trail_assess(engine, dest);
	ant_pheromone_apply(engine, dest);
	ant_backup_review(engine, dest);
	ant_realtime_review(engine, dest);
	ant_trail_commit(engine, dest);
	ant_progress_update(engine, dest);
	ant_seeks_answer(engine, dest);
	if (dest == engine->ondemand->default_via)
		ant_small_choose_default(engine);
}

/* During the quiet time, a router deals with no destination but itself. Rule R1. */
void ant_update(struct ant_engine *engine, struct ant_dest *dest)
{
	if (engine->phase != ANT_QUIET || dest == engine->self)
		route(engine, dest);
	ant_freeze_give_acks(engine, dest);
}

static void fill_window(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	const struct ant_channel *channel = &neighbor->channel;

	while (darr_len(channel->window) < TRAIL_WINDOW && ant_adverts_push(engine, neighbor))
		;
	/* A stretch of a log may release an advert that had to follow it. Rule C3. */
	while (darr_len(channel->window) < PREFIX_WINDOW && ant_flood_push(engine, neighbor))
		ant_adverts_push(engine, neighbor);
}

/* Gathers what is due for a neighbour into as few packets as it can. */
static void transmit(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	/* A neighbour that does not answer gets one packet a try, not the whole window. */
	bool answers =
		neighbor->state != ANT_NEIGHBOR_SILENT && !ant_neighbor_is_restarting(neighbor);
	struct ant_communicator_load load;
	struct ant_frame updates;
	bool more;

	ant_send_begin(engine, neighbor);
	fill_window(engine, neighbor);
	do {
		ant_msg_packet packet = ANT__WIRE__PACKET__INIT;

		more = ant_channel_take(engine, neighbor, &packet, &updates);
		ant_communicators_board(engine, neighbor, &packet, &load,
					ANT_MAX_BODY - updates.length);
		ant_send(engine, neighbor, &packet, &updates, false);
	} while ((more && answers) || ant_communicators_are_waiting(neighbor));
	ant_send_end(engine, neighbor);
}

void ant_conclude(struct ant_engine *engine)
{
	ant_restart_listen(engine);
	ant_order_catch_up(engine);
	ant_dests_flush(engine, ant_update);
	ant_originate_conclude(engine);
	ant_dests_flush(engine, ant_update);
	ant_progress_flush(engine);
	ant_each_neighbor (engine, neighbor) {
		ant_clearance_give(engine, neighbor);
		if (neighbor->send_by <= engine->now)
			transmit(engine, neighbor);
	}
	ant_notices_review(engine);
}
