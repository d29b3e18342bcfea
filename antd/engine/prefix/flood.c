// SPDX-License-Identifier: GPL-2.0-or-later
/* Spreads catalogs: each neighbour is sent every log from where it stands, in order. */
#include <zebra.h>

#include "antd/engine/discovery/internal.h"
#include "antd/engine/neighbor/internal.h"
#include "antd/engine/prefix/internal.h"
#include "antd/engine/trail/internal.h"

#define CLAIMS_PER_UPDATE 96
/* An update's own fields and framing, and the framing of one claim. */
#define CATALOG_OVERHEAD 48
#define CLAIM_OVERHEAD 2
#define MISSING_AFTER (70 * ANT_SECOND)
#define RESEND_GAP (10 * ANT_SECOND)

void ant_flood_queue(struct ant_engine *engine, struct ant_dest *origin,
		     struct ant_neighbor *neighbor)
{
	struct ant_hop *hop = &origin->hops[neighbor->slot];

	if (hop->prefixes_queued || hop->prefixes_sent >= origin->catalog.version ||
	    ant_dest_is_long_gone(engine, origin) ||
	    (neighbor->small && origin->id != neighbor->router_id) ||
	    !ant_small_shares(engine, origin, neighbor))
		return;
	hop->prefixes_queued = true;
	darr_push(neighbor->prefix_queue, origin->id);
	neighbor->channel.prompt = true;
	ant_send_soon(engine, neighbor, true);
}

void ant_flood_spread(struct ant_engine *engine, struct ant_dest *origin)
{
	ant_each_neighbor (engine, neighbor)
		ant_flood_queue(engine, origin, neighbor);
}

static void encode_claim(struct ant_claim *claim, ant_msg_claim *message)
{
	ant_prefix_encode(&claim->prefix->prefix, message);
	message->version = (uint32_t)(claim->position - claim->origin->catalog.base);
	message->withdrawn = claim->withdrawn || claim->origination.on_demand;
	message->link_subnet = claim->origination.link_subnet;
	message->metric = claim->origination.metric;
	message->tag = claim->origination.tag;
}

/* Lowers `through` if the claims after `sent` do not all fit. */
static void encode_claims(struct ant_catalog *catalog, uint32_t sent, ant_msg_catalog *message,
			  ant_msg_claim *claims)
{
	struct ant_claim key = { .position = catalog->base + sent + 1 };
	struct ant_claim *claim = ant_claim_log_find_gteq(&catalog->log, &key);
	size_t size = CATALOG_OVERHEAD;

	for (; claim; claim = ant_claim_log_next(&catalog->log, claim)) {
		ant_msg_claim *next = &claims[message->n_claims];

		if (!claim->was_flooded)
			continue;
		encode_claim(claim, next);
		size += ant__wire__claim__get_packed_size(next) + CLAIM_OVERHEAD;
		if (size > ANT_MAX_BODY || message->n_claims == CLAIMS_PER_UPDATE) {
			message->through = next->version - 1;
			return;
		}
		message->claims[message->n_claims++] = next;
	}
}

/* Returns the version that the neighbour will then have. */
static uint32_t push_stretch(struct ant_dest *origin, struct ant_neighbor *neighbor, uint32_t sent)
{
	ant_msg_claim claims[CLAIMS_PER_UPDATE + 1], *claim_list[CLAIMS_PER_UPDATE];
	ant_msg_catalog message = ANT__WIRE__CATALOG__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	message.origin = (uint32_t)origin->id;
	message.epoch = origin->catalog.epoch;
	message.through = origin->catalog.version;
	message.complete_at = origin->catalog.complete_at;
	message.lacks_ipv6 = origin->catalog.lacks_ipv6;
	message.claims = claim_list;
	/* The origin itself needs only the epoch, to notice one that it did not issue. */
	if (neighbor->router_id != origin->id)
		encode_claims(&origin->catalog, sent, &message, claims);
	update.catalog = &message;
	ant_channel_push(&neighbor->channel, &update);
	return message.through;
}

bool ant_flood_push(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_dest *origin;
	struct ant_hop *hop;

	if (!darr_len(neighbor->prefix_queue))
		return false;
	origin = ant_dest_find(engine, neighbor->prefix_queue[0]);
	darr_remove(neighbor->prefix_queue, 0);
	if (!origin)
		return true;

	hop = &origin->hops[neighbor->slot];
	if (hop->prefixes_sent < origin->catalog.version)
		hop->prefixes_sent = push_stretch(origin, neighbor, hop->prefixes_sent);
	/* To the back of the queue, so that a large catalog does not hold up small ones. */
	hop->prefixes_queued = false;
	ant_flood_queue(engine, origin, neighbor);
	return true;
}

static bool has_room(const struct ant_engine *engine, double share)
{
	size_t learned = engine->claim_count - ant_claim_log_count(&engine->self->catalog.log);

	return (double)learned < share * engine->config.max_prefixes;
}

static void receive_claim(struct ant_engine *engine, struct ant_dest *origin,
			  const ant_msg_claim *message)
{
	struct prefix prefix = ant_prefix_decode(message);
	struct ant_origination origination = { message->metric, message->tag,
					       message->link_subnet };

	if (!has_room(engine, 1) && !ant_claim_find(engine, origin, &prefix)) {
		origin->catalog.truncated = true;
		ant_report_limit(engine, "max-prefixes");
		return;
	}
	ant_claim_record(engine, origin, &prefix, message->withdrawn ? NULL : &origination,
			 message->version);
}

void ant_flood_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       const ant_msg_catalog *message)
{
	struct ant_dest *origin = ant_dest_get(engine, message->origin);
	struct ant_catalog *catalog;
	struct ant_hop *hop;

	if (origin == engine->self)
		ant_originate_check_rival(engine, message->epoch, message->through);
	if (!origin || origin == engine->self || message->epoch < origin->catalog.epoch)
		return;
	catalog = &origin->catalog;
	catalog->received = engine->now;
	if (message->epoch > catalog->epoch)
		ant_catalog_begin_epoch(origin, message->epoch);

	if (message->through > catalog->version)
		catalog->lacks_ipv6 = message->lacks_ipv6;
	for (size_t i = 0; i < message->n_claims; i++)
		if (message->claims[i]->version > catalog->version)
			receive_claim(engine, origin, message->claims[i]);
	catalog->version = MAX(catalog->version, message->through);
	catalog->complete_at = MAX(catalog->complete_at, message->complete_at);
	if (catalog->complete_at && catalog->version >= catalog->complete_at)
		ant_catalog_remove_through(engine, origin, catalog->base);

	hop = &origin->hops[neighbor->slot];
	hop->prefixes_sent = MAX(hop->prefixes_sent, message->through);
	ant_flood_spread(engine, origin);
}

/* Claims that were refused or forgotten come again only in a new epoch of their origin. */
void ant_flood_ask_resend(struct ant_engine *engine, struct ant_dest *origin)
{
	struct ant_neighbor *nearest = ant_hop_nearest(engine, origin);

	if (engine->now < origin->catalog.next_resend)
		return;
	if (origin == engine->self) {
		ant_originate_again(engine);
	} else if (nearest) {
		origin->catalog.next_resend = engine->now + RESEND_GAP;
		origin->hops[nearest->slot].resend_wanted = true;
		ant_advert_queue(engine, origin, nearest, false);
	}
}

/* Every settled router has a catalog, if only an empty one. */
static bool is_missing(struct ant_engine *engine, struct ant_dest *origin)
{
	if (!origin->routed || origin->catalog.epoch || !ant_dest_is_router(origin->id) ||
	    engine->config.small)
		return false;
	if (!origin->catalog.next_resend)
		origin->catalog.next_resend = engine->now + MISSING_AFTER;
	return true;
}

void ant_flood_tick(struct ant_engine *engine, struct ant_dest *origin)
{
	if ((origin->catalog.truncated && has_room(engine, 0.9)) || is_missing(engine, origin))
		ant_flood_ask_resend(engine, origin);
	/* The neighbours will forget it, and must be told all again if it returns. */
	if (ant_dest_is_long_gone(engine, origin))
		for (size_t slot = 0; slot < darr_len(origin->hops); slot++)
			origin->hops[slot].prefixes_sent = 0;
}
