// SPDX-License-Identifier: GPL-2.0-or-later
/* Adverts and requests, to and from the wire. */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* With the largest values in every field, these many fit one update. */
#define ADVERTS_PER_UPDATE 12
#define REQUESTS_PER_UPDATE 12

/* Rules D5 and D6. */
bool ant_advert_suits_roles(const struct ant_engine *engine, const struct ant_dest *dest,
			    const struct ant_neighbor *neighbor)
{
	ant_dest_id_t id = ant_dest_base_id(dest->id);

	if (id == engine->self->id)
		return true;
	/* A small router must hear its own label back, to catch up after a restart. */
	return !engine->config.small &&
	       (!ant_neighbor_says(neighbor, ANT_FLAG_SMALL) || id == neighbor->router_id);
}

void ant_advert_queue(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor, bool urgent)
{
	struct ant_hop *hop = &dest->hops[neighbor->slot];

	/*
	 * A resuming router sends no retractions, because its neighbours should go on forwarding by
	 * the last run's adverts. Rule R8.
	 */
	if (ant_is_resuming(engine) && dest->advert.reach == ANT_UNREACHABLE)
		return;
	if (!ant_freeze_wants_ack(dest, neighbor) && !dest->renewal &&
	    (!engine->events->advert_is_wanted(engine, dest, neighbor) ||
	     ant_withhold(engine, dest, neighbor)))
		return;
	hop->told = true;
	if (!hop->advert_queued)
		darr_push(neighbor->trails->adverts, dest->id);
	hop->advert_queued = true;
	ant_channel_expect(engine, neighbor, urgent);
}

void ant_advert_spread(struct ant_engine *engine, struct ant_dest *dest, bool urgent)
{
	ant_each_neighbor (engine, neighbor)
		ant_advert_queue(engine, dest, neighbor, urgent);
}

/* Rule S5. */
void ant_adverts_restart(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	darr_free(neighbor->trails->adverts);
	darr_free(neighbor->trails->requests);
	darr_free(neighbor->trails->freeze_acks);
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		hop->advert_queued = hop->offered = false;
		hop->freeze_ack_owed = 0;
		if (dest->advert.label.seqno || dest->renewal)
			ant_advert_queue(engine, dest, neighbor, true);
	}
}

void ant_advert_receive(struct ant_engine *engine, struct ant_dest *dest,
			const struct ant_neighbor *neighbor, const ant_msg_advert *message)
{
	struct ant_hop *hop = &dest->hops[neighbor->slot];

	if (dest == engine->self && message->reach && !message->rank)
		ant_notify_duplicate_id(engine, "a neighbor claims to be this router");

	/* A neighbour that can now help with a repair is asked at once. */
	if (message->reach > hop->advert.reach)
		dest->next_request = 0;
	if (message->reach < hop->advert.reach && hop->weight)
		neighbor->trails->reach_fell = engine->now;
	hop->advert = (struct ant_advert){ .label = { message->seqno, message->rank },
					   .reach = message->reach,
					   .distance = (float)ant_time_value(message->distance),
					   .loss = (float)message->loss / 1000,
					   .frozen = message->frozen };
	ant_trail_learn_seqno(engine, dest, message->seqno);
	if (message->renewing)
		ant_renewal_join(engine, dest);
}

void ant_advert_forget(struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	dest->hops[neighbor->slot].advert.reach = ANT_UNREACHABLE;
}

bool ant_adverts_are_waiting(const struct ant_neighbor *neighbor)
{
	return darr_len(neighbor->trails->adverts) || darr_len(neighbor->trails->requests) ||
	       darr_len(neighbor->trails->freeze_acks);
}

static void encode_advert(const struct ant_dest *dest, ant_msg_advert *message)
{
	const struct ant_advert *advert = &dest->advert;

	ant__wire__advert__init(message);
	message->dest = dest->id;
	message->renewing = dest->renewal;
	if (!dest->renewal) {
		message->seqno = advert->label.seqno;
		message->rank = advert->label.rank;
	}
	message->reach = dest->renewal ? ANT_UNREACHABLE : advert->reach;
	message->frozen = advert->frozen;
	if (advert->reach != ANT_UNREACHABLE && advert->distance > 0) {
		message->distance = ant_time_code(advert->distance);
		message->loss = (uint32_t)lroundf(advert->loss * 1000);
	}
}

static void encode_request(const struct ant_request *request, ant_msg_request *message)
{
	ant__wire__request__init(message);
	message->dest = request->dest;
	message->seqno = request->below.seqno;
	message->rank = request->below.rank;
	message->asker = request->asker;
	message->urgent = request->urgent;
	message->demand = request->demand;
}

bool ant_adverts_push(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_msg_advert adverts[ADVERTS_PER_UPDATE], *advert_list[ADVERTS_PER_UPDATE];
	ant_msg_request requests[REQUESTS_PER_UPDATE], *request_list[REQUESTS_PER_UPDATE];
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;
	ant_msg_claim prefixes[ADVERTS_PER_UPDATE];
	size_t taken = 0, places = 0;
	bool urgent = false;

	for (; taken < darr_len(neighbor->trails->adverts) && places < ADVERTS_PER_UPDATE - 1;
	     taken++) {
		struct ant_dest *dest = ant_dest_find(engine, neighbor->trails->adverts[taken]);

		advert_list[taken] = &adverts[taken];
		encode_advert(dest, &adverts[taken]);
		engine->events->advert_leaving(engine, dest, neighbor, &adverts[taken],
					       &prefixes[taken]);
		ant_freeze_mark_advert(dest, neighbor, &adverts[taken]);
		dest->hops[neighbor->slot].advert_queued = false;
		/* An advert with either of these fields is longer, and counts as two. */
		places += adverts[taken].prefix || adverts[taken].freeze ? 2 : 1;
	}
	darr_remove_n(neighbor->trails->adverts, 0, taken);
	update.adverts = advert_list;
	update.n_adverts = taken;

	taken = MIN(darr_len(neighbor->trails->requests), REQUESTS_PER_UPDATE);
	for (size_t i = 0; i < taken; i++) {
		request_list[i] = &requests[i];
		encode_request(&neighbor->trails->requests[i], &requests[i]);
		urgent |= neighbor->trails->requests[i].urgent;
	}
	darr_remove_n(neighbor->trails->requests, 0, taken);
	update.requests = request_list;
	update.n_requests = taken;

	if (!update.n_adverts && !update.n_requests)
		return ant_freeze_push_acks(neighbor);
	ant_channel_push(&neighbor->channel, &update, urgent);
	return true;
}
