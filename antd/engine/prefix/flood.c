// SPDX-License-Identifier: GPL-2.0-or-later
/* Spreads prefix logs: each neighbour is sent every log from where it stands, in order. Rule X3. */
#include <zebra.h>

#include "antd/engine/prefix/internal.h"

#define CLAIMS_PER_UPDATE 96
/* An update's own fields and framing, and the framing of one claim. */
#define LOG_OVERHEAD 64
#define CLAIM_OVERHEAD 2
#define MISSING_AFTER (70 * ANT_SECOND)
#define RESEND_GAP (10 * ANT_SECOND)

/* Rules X8, D6 and B6. */
static void queue(struct ant_engine *engine, struct ant_dest *origin, struct ant_neighbor *neighbor)
{
	struct ant_hop_prefixes *hop = &origin->prefixes->hops[neighbor->slot];

	if (hop->queued || hop->sent >= origin->prefixes->log.version ||
	    ant_dest_is_long_gone(engine, origin) ||
	    (origin == engine->self && !engine->prefixes->speaking) ||
	    (ant_neighbor_says(neighbor, ANT_FLAG_SMALL) && origin->id != neighbor->router_id) ||
	    !ant_advert_suits_roles(engine, origin, neighbor) ||
	    ant_withhold(engine, origin, neighbor))
		return;
	hop->queued = true;
	darr_push(neighbor->prefixes->logs, origin->id);
	ant_channel_expect(engine, neighbor, true);
}

void ant_flood_restart(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	darr_free(neighbor->prefixes->logs);
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_hop_prefixes *hop = &engine->dests[i]->prefixes->hops[neighbor->slot];

		hop->queued = false;
		hop->sent = 0;
		queue(engine, engine->dests[i], neighbor);
	}
}

void ant_flood_spread(struct ant_engine *engine, struct ant_dest *origin)
{
	ant_each_neighbor (engine, neighbor)
		queue(engine, origin, neighbor);
}

static void encode_claim(struct ant_claim *claim, uint32_t receiver, ant_msg_claim *message)
{
	const struct ant_claim *latest = ant_assignment_latest(claim->prefix);

	ant_prefix_encode(&claim->prefix->prefix, message);
	message->version = (uint32_t)(claim->position - claim->origin->prefixes->log.base);
	message->withdrawn = claim->withdrawn || claim->origination.on_demand;
	message->link_subnet = claim->origination.link_subnet;
	message->metric = claim->origination.metric;
	message->tag = claim->origination.tag;
	message->turn = claim->assignment.turn;
	message->after = claim->assignment.after.time;
	message->after_origin = claim->assignment.after.origin;
	if (claim->assignment.dest != claim->origin->id)
		message->dest = claim->assignment.dest;
	if (latest && latest->origin->id == receiver)
		message->outbid = latest->assignment.turn;
}

/* Lowers `through` if the claims after `sent` do not all fit. */
static void encode_claims(struct ant_prefix_log *log, uint32_t sent, uint32_t receiver,
			  ant_msg_prefix_log *message, ant_msg_claim *claims)
{
	struct ant_claim key = { .position = log->base + sent + 1 };
	struct ant_claim *claim = ant_claim_log_find_gteq(&log->claims, &key);
	size_t size = LOG_OVERHEAD + message->hostname.len;

	for (; claim; claim = ant_claim_log_next(&log->claims, claim)) {
		ant_msg_claim *next = &claims[message->n_claims];

		if (!claim->was_flooded)
			continue;
		encode_claim(claim, receiver, next);
		size += ant__wire__claim__get_packed_size(next) + CLAIM_OVERHEAD;
		if (size > ANT_MAX_BODY || message->n_claims == CLAIMS_PER_UPDATE) {
			message->through = next->version - 1;
			return;
		}
		message->claims[message->n_claims++] = next;
	}
}

/* Returns the version that the neighbour will then have. */
static uint32_t push_stretch(const struct ant_engine *engine, struct ant_dest *origin,
			     struct ant_neighbor *neighbor, uint32_t sent)
{
	struct ant_prefix_log *log = &origin->prefixes->log;
	ant_msg_claim claims[CLAIMS_PER_UPDATE + 1], *claim_list[CLAIMS_PER_UPDATE];
	ant_msg_prefix_log message = ANT__WIRE__PREFIX_LOG__INIT;
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	message.origin = (uint32_t)origin->id;
	message.epoch = log->epoch;
	message.through = log->version;
	message.complete_at = log->complete_at;
	message.lacks_ipv6 = log->lacks_ipv6;
	message.clock = engine->prefixes->clock;
	message.small = log->small;
	message.hostname = ant_name_encode(&log->hostname);
	message.claims = claim_list;
	/* The origin itself needs only the epoch, to notice one that it did not issue. */
	if (neighbor->router_id != origin->id)
		encode_claims(log, sent, neighbor->router_id, &message, claims);
	/* Rule A9. */
	if (MAX(log->version, log->gaps_until) > message.through)
		message.head = MAX(log->version, log->gaps_until);
	log->flooded = MAX(log->flooded, message.through);
	update.log = &message;
	ant_channel_push(&neighbor->channel, &update, false);
	return message.through;
}

bool ant_flood_push(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_dest *origin;
	struct ant_hop_prefixes *hop;

	if (!darr_len(neighbor->prefixes->logs))
		return false;
	origin = ant_dest_find(engine, neighbor->prefixes->logs[0]);
	darr_remove(neighbor->prefixes->logs, 0);
	if (!origin)
		return true;

	hop = &origin->prefixes->hops[neighbor->slot];
	if (hop->sent < origin->prefixes->log.version)
		hop->sent = push_stretch(engine, origin, neighbor, hop->sent);
	/* To the back of the queue, so that a large prefix log does not delay small ones. */
	hop->queued = false;
	queue(engine, origin, neighbor);
	ant_progress_reveal(engine, origin, neighbor);
	return true;
}

static bool is_under_limit(const struct ant_engine *engine, double share)
{
	size_t learned = engine->prefixes->claim_count -
			 ant_claim_log_count(&engine->self->prefixes->log.claims);

	return (double)learned < share * engine->config.max_prefixes;
}

static void receive_claim(struct ant_engine *engine, struct ant_dest *origin,
			  const ant_msg_claim *message)
{
	struct prefix prefix = ant_prefix_decode(message);
	struct ant_origination origination = { message->metric, message->tag,
					       message->link_subnet };
	struct ant_assignment assignment = { message->turn,
					     { message->after, message->after_origin },
					     origin->id };
	ant_dest_id_t base = ant_dest_base_id(message->dest);

	if (base == origin->id || base / ANT_SET_BIT == 1)
		assignment.dest = message->dest;
	if (!is_under_limit(engine, 1) && !ant_claim_find(engine, origin, &prefix)) {
		origin->prefixes->log.truncated = true;
		ant_notify_limit(engine, "max-prefixes");
		return;
	}
	/* This router's next turn has to be later than any that it holds. Rule A2. */
	ant_order_hear_clock(engine, MAX(message->turn, message->outbid));
	if (message->outbid)
		ant_follow_recall(ant_prefix_get(engine, &prefix),
				  (struct ant_turn){ message->outbid, engine->options.router_id });
	ant_claim_record(engine, origin, &prefix, message->withdrawn ? NULL : &origination,
			 &assignment, message->version);
}

static void receive_stretch(struct ant_engine *engine, struct ant_dest *origin,
			    const ant_msg_prefix_log *message)
{
	struct ant_prefix_log *log = &origin->prefixes->log;
	uint32_t missing = message->through - log->version;

	log->lacks_ipv6 = message->lacks_ipv6;
	log->small = message->small;
	log->hostname = ant_name_decode(message->hostname);
	for (size_t i = 0; i < message->n_claims; i++) {
		if (message->claims[i]->version <= log->version)
			continue;
		receive_claim(engine, origin, message->claims[i]);
		missing--;
	}
	log->version = message->through;
	if (missing)
		ant_log_note_gap(log, MAX(message->through, message->head));
	ant_progress_log_grew(engine, origin);
}

/* Rules X4 and X5. */
void ant_flood_receive(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       ant_msg_prefix_log *message)
{
	struct ant_dest *origin = ant_dest_get(engine, message->origin);
	struct ant_prefix_log *log;
	struct ant_hop_prefixes *hop;

	if (!ant_prefixes_renewal_admits(engine, origin, message))
		return;
	ant_order_hear_clock(engine, message->clock);
	if (origin == engine->self)
		ant_originate_check_rival(engine, message->epoch, message->through);
	if (!origin || origin == engine->self || message->epoch < origin->prefixes->log.epoch)
		return;
	log = &origin->prefixes->log;
	log->received = engine->now;
	if (!log->epoch)
		log->next_resend = 0;
	if (message->epoch > log->epoch)
		ant_log_begin_epoch(origin, message->epoch);

	if (message->through > log->version)
		receive_stretch(engine, origin, message);
	log->complete_at = MAX(log->complete_at, message->complete_at);
	if (ant_log_is_complete(log))
		ant_log_remove_through(engine, origin, log->base);

	hop = &origin->prefixes->hops[neighbor->slot];
	hop->sent = MAX(hop->sent, message->through);
	ant_flood_spread(engine, origin);
}

/* Claims that were refused or forgotten come again only in a new epoch of their origin. Rule X7. */
void ant_flood_ask_resend(struct ant_engine *engine, struct ant_dest *origin)
{
	struct ant_neighbor *nearest = ant_hop_nearest(engine, origin);

	if (engine->now < origin->prefixes->log.next_resend)
		return;
	if (origin == engine->self) {
		ant_originate_again(engine);
	} else if (nearest) {
		origin->prefixes->log.next_resend = engine->now + RESEND_GAP;
		origin->prefixes->hops[nearest->slot].resend_wanted = true;
		ant_advert_queue(engine, origin, nearest, false);
	}
}

void ant_flood_mark_advert(struct ant_dest *origin, const struct ant_neighbor *neighbor,
			   ant_msg_advert *message)
{
	struct ant_hop_prefixes *hop = &origin->prefixes->hops[neighbor->slot];

	message->resend = hop->resend_wanted;
	hop->resend_wanted = false;
}

/* Every settled router has a prefix log, if only an empty one. */
static bool is_missing(struct ant_engine *engine, struct ant_dest *origin)
{
	if (!origin->routed || origin->prefixes->log.epoch || !ant_dest_is_router(origin->id) ||
	    engine->config.small)
		return false;
	if (!origin->prefixes->log.next_resend)
		origin->prefixes->log.next_resend = engine->now + MISSING_AFTER;
	return true;
}

/*
 * Whether the log has long been waiting for a version that does not come, as it would after a wrong
 * `head` or `complete_at`.
 */
static bool is_stalled(const struct ant_engine *engine, const struct ant_dest *origin)
{
	const struct ant_prefix_log *log = &origin->prefixes->log;

	return origin->routed && log->version < MAX(log->gaps_until, log->complete_at) &&
	       !ant_within(engine, log->received, MISSING_AFTER);
}

void ant_flood_tick(struct ant_engine *engine, struct ant_dest *origin)
{
	if ((origin->prefixes->log.truncated && is_under_limit(engine, 0.9)) ||
	    is_missing(engine, origin) || is_stalled(engine, origin))
		ant_flood_ask_resend(engine, origin);
	/*
	 * The neighbours will forget this origin, so they must be sent its whole log if it returns.
	 * Rule X8.
	 */
	if (ant_dest_is_long_gone(engine, origin))
		for (size_t slot = 0; slot < darr_len(origin->prefixes->hops); slot++)
			origin->prefixes->hops[slot].sent = 0;
}
