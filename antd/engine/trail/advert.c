// SPDX-License-Identifier: GPL-2.0-or-later
/* Adverts and requests, to and from the wire. */
#include <zebra.h>

#include "antd/engine/discovery/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

/* With the largest values in every field, these many fit one update. A prefix takes a place. */
#define ADVERTS_PER_UPDATE 16
#define REQUESTS_PER_UPDATE 12

void ant_advert_queue(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor, bool urgent)
{
	struct ant_hop *hop = &dest->hops[neighbor->slot];

	/* The neighbours still forward by the last run's adverts, and should go on doing so. */
	if (ant_restart_is_resuming(engine) && dest->advert.reach == ANT_UNREACHABLE)
		return;
	if (ant_dest_is_sought(dest->id) ? dest->wanted && !hop->subscribed
					 : !ant_small_shares(engine, dest, neighbor))
		return;
	if (!hop->advert_queued)
		darr_push(neighbor->trail_queue, dest->id);
	hop->advert_queued = true;
	neighbor->channel.prompt |= urgent;
	ant_send_soon(engine, neighbor, urgent);
}

void ant_advert_spread(struct ant_engine *engine, struct ant_dest *dest, bool urgent)
{
	ant_each_neighbor (engine, neighbor)
		ant_advert_queue(engine, dest, neighbor, urgent);
}

void ant_advert_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const ant_msg_advert *message)
{
	struct ant_dest *dest = message->reach ? ant_dest_get(engine, message->dest)
					       : ant_dest_find(engine, message->dest);
	struct ant_hop *hop;

	if (!dest)
		return;
	hop = &dest->hops[neighbor->slot];
	if (ant_dest_is_sought(dest->id) && !ant_sought_accepts(engine, dest, neighbor, message))
		return;
	if (dest == engine->self && message->reach && !message->rank)
		ant_report_duplicate_id(engine, "a neighbor claims to be this router");

	/* A neighbour that can now help with a repair is asked at once. */
	if (message->reach > hop->advert.reach)
		dest->next_request = 0;
	if (message->reach == ANT_UNREACHABLE)
		hop->cost_heard = 0;
	if (ant_label_below((struct ant_label){ message->sequence, message->rank },
			    hop->advert.label))
		hop->spare_requests = 0;
	hop->advert = (struct ant_advert){ .label = { message->sequence, message->rank },
					   .reach = message->reach,
					   .distance = (float)ant_time_value(message->distance),
					   .loss = (float)message->loss / 1000 };
	if (message->resend)
		ant_flood_ask_resend(engine, dest);
	ant_trail_learn_sequence(engine, dest, message->sequence);
}

static void encode_advert(struct ant_dest *dest, struct ant_hop *hop, ant_msg_advert *message,
			  ant_msg_claim *prefix)
{
	const struct ant_advert *advert = &dest->advert;

	ant__wire__advert__init(message);
	message->dest = dest->id;
	message->sequence = advert->label.sequence;
	message->rank = advert->label.rank;
	message->reach = advert->reach;
	if (advert->reach != ANT_UNREACHABLE && advert->distance > 0) {
		message->distance = ant_time_code(advert->distance);
		message->loss = (uint32_t)lroundf(advert->loss * 1000);
	}
	if (ant_dest_is_sought(dest->id)) {
		message->reach = hop->subscribed ? advert->reach : ANT_UNREACHABLE;
		message->done = !dest->wanted;
	}
	if (dest->sought && message->reach) {
		ant_prefix_encode(&dest->sought->prefix, prefix);
		message->prefix = prefix;
	}
	message->resend = hop->resend_wanted;
	hop->advert_queued = hop->resend_wanted = false;
}

static void encode_request(const struct ant_request *request, ant_msg_request *message)
{
	ant__wire__request__init(message);
	message->dest = request->dest;
	message->sequence = request->below.sequence;
	message->rank = request->below.rank;
	message->asker = request->asker;
	message->urgent = request->urgent;
	message->stake = request->stake;
	message->spare = request->spare;
}

bool ant_adverts_push(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	ant_msg_advert adverts[ADVERTS_PER_UPDATE], *advert_list[ADVERTS_PER_UPDATE];
	ant_msg_request requests[REQUESTS_PER_UPDATE], *request_list[REQUESTS_PER_UPDATE];
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;
	ant_msg_claim prefixes[ADVERTS_PER_UPDATE];
	size_t taken = 0, places = 0;

	for (; taken < darr_len(neighbor->trail_queue) && places < ADVERTS_PER_UPDATE - 1;
	     taken++) {
		struct ant_dest *dest = ant_dest_find(engine, neighbor->trail_queue[taken]);

		advert_list[taken] = &adverts[taken];
		encode_advert(dest, &dest->hops[neighbor->slot], &adverts[taken], &prefixes[taken]);
		places += adverts[taken].prefix ? 2 : 1;
	}
	darr_remove_n(neighbor->trail_queue, 0, taken);
	update.adverts = advert_list;
	update.n_adverts = taken;

	taken = MIN(darr_len(neighbor->requests), REQUESTS_PER_UPDATE);
	for (size_t i = 0; i < taken; i++) {
		request_list[i] = &requests[i];
		encode_request(&neighbor->requests[i], &requests[i]);
		neighbor->channel.prompt |= neighbor->requests[i].urgent;
	}
	darr_remove_n(neighbor->requests, 0, taken);
	update.requests = request_list;
	update.n_requests = taken;

	if (!update.n_adverts && !update.n_requests)
		return false;
	ant_channel_push(&neighbor->channel, &update);
	return true;
}
