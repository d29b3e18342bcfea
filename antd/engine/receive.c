// SPDX-License-Identifier: GPL-2.0-or-later
/* Hands the parts of an arriving packet to the layers that they are for. */
#include <zebra.h>

#include "antd/engine/wiring.h"

static void apply_advert(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const ant_msg_advert *message)
{
	struct ant_dest *dest = message->reach ? ant_dest_get(engine, message->dest)
					       : ant_dest_find(engine, message->dest);

	ant_freeze_owe_ack(engine, dest, neighbor, message);
	if (!dest ||
	    (ant_dest_is_sought(dest->id) && !ant_sought_accepts(engine, dest, neighbor, message)))
		return;
	ant_advert_receive(engine, dest, neighbor, message);
	ant_progress_receive(engine, dest, neighbor, message);
	if (message->renewing)
		ant_prefixes_hear_renewal(engine, dest, neighbor);
	if (message->resend)
		ant_flood_ask_resend(engine, dest);
	if (message->reach == ANT_UNREACHABLE)
		ant_cost_forget(dest, neighbor);
}

/* The order is that which the specification gives for an Update. */
static void apply_update(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const ant_msg_update *update)
{
	if (update->introduction) {
		ant_neighbor_introduce(engine, neighbor, update->introduction);
		ant_size_introduce(neighbor, update->introduction->mtu);
	}
	for (size_t i = 0; i < update->n_adverts; i++)
		apply_advert(engine, neighbor, update->adverts[i]);
	for (size_t i = 0; i < update->n_requests; i++)
		ant_request_receive(engine, update->requests[i]);
	for (size_t i = 0; i < update->n_freeze_acks; i++)
		ant_freeze_receive_ack(engine, neighbor, update->freeze_acks[i]);
	if (update->clearance)
		ant_clearance_receive(neighbor, update->clearance);
	if (update->log)
		ant_flood_receive(engine, neighbor, update->log);
}

/* Rules U1 to U3. */
static void receive_updates(struct ant_engine *engine, struct ant_neighbor *neighbor,
			    const ant_msg_packet *packet)
{
	ant_channel_acked(engine, neighbor, packet->ack, engine->events->news_is_waiting(neighbor));
	for (size_t i = 0; i < packet->n_updates; i++)
		if (ant_channel_accept(&neighbor->channel, packet->first_update + i))
			apply_update(engine, neighbor, packet->updates[i]);
	if (packet->n_updates || packet->flags & ANT_FLAG_PROMPT)
		ant_send_soon(engine, neighbor, packet->flags & ANT_FLAG_PROMPT);
}

static void dispatch(struct ant_engine *engine, struct ant_neighbor *neighbor,
		     const ant_msg_packet *packet, ant_time_t arrived)
{
	/* A packet that was overtaken has stale flags and costs. Rule S4. */
	bool newest = packet->number == neighbor->session.highest_number;

	/* Rule S7. */
	if (packet->flags & ANT_FLAG_LEAVING) {
		ant_neighbor_remove(engine, neighbor, "it left");
		return;
	}
	/*
	 * The neighbour's kernel still has the routes of its last run, which may lead through this
	 * router. Rule R2.
	 */
	if (packet->flags & ANT_FLAGS_FROZEN)
		ant_restart_keep_quiet(engine, engine->now);
	ant_liveness_heard(engine, neighbor, packet, arrived, newest);
	if (packet->hello)
		ant_train_introduce(neighbor, packet->hello->longest_train);
	ant_transit_receive(engine, neighbor, packet->transit, newest);
	receive_updates(engine, neighbor, packet);
	if (newest)
		ant_communicators_receive(engine, neighbor, packet);

	if (packet->seek)
		ant_seek_receive(engine, neighbor, packet->seek);

	if (packet->ant && packet->ant->backward)
		ant_backward_receive(engine, neighbor, packet, arrived);
	else if (packet->ant)
		ant_forward_receive(engine, neighbor, packet, arrived);
}

void ant_engine_receive(struct ant_engine *engine, uint32_t link_id, const struct ipaddr *from,
			const uint8_t *data, size_t length, ant_time_t arrived, ant_time_t now)
{
	struct ant_link *link = ant_link_find(engine, link_id);
	struct ant_neighbor *neighbor = NULL;
	ant_msg_packet *packet;
	struct ant_arena arena;

	if (!link)
		return;
	ant_enter(engine, now);
	packet = ant_link_admit(engine, link, from, data, length, &arena);
	if (!packet)
		return;

	arrived = MIN(arrived, engine->now);
	if (packet->beacon && ant_beacon_receive(engine, link, packet, arrived))
		return;
	if (packet->check)
		ant_size_receive(engine, link, packet);
	else if (packet->train)
		ant_train_receive(engine, link, packet, arrived);
	else
		neighbor = ant_session_admit(engine, link, from, packet, arrived);
	if (neighbor && packet->hello && packet->hello->count_data)
		ant_delivery_count(engine, &neighbor->gauge, from, data, length, packet->number,
				   arrived);
	if (neighbor)
		dispatch(engine, neighbor, packet, arrived);
	else
		ant_link_discount(link);
	ant_conclude(engine);
}
