// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a neighbour that is not feasible becomes so: it is asked to lower its label, and asks its own
 * hops to do so if it must. The request stops at the first router with a gap in its ranks, so a
 * repair or a reversal is as local as the network allows. Only when ranks run out, or a repair
 * fails, is the destination asked for a new seqno. (Compare Split Label Routing, by Mosko and
 * Garcia-Luna-Aceves, 2003.)
 *
 * A link leads only one way for each destination, so two routers may want it in opposite
 * directions. Each request says how much traffic the asker expects to send. A router gives up a hop
 * only to an asker whose demand is clearly greater than its own.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

#define REQUEST_LIFE (900 * ANT_MS)
#define MOST_OWED 32
/* A neighbour that acknowledges nothing must not make the queue grow without end. */
#define QUEUED_FOR_EACH_DEST 4
#define LONGEST_RETRY (2 * ANT_SECOND)
/*
 * The gaps between requests to one neighbour: the first, and the longest with traffic and without.
 */
#define FIRST_GAP (500 * ANT_MS)
#define LONGEST_BUSY_GAP (4 * ANT_SECOND)
#define LONGEST_GAP (128 * ANT_SECOND)
/*
 * If a hop has to be asked for again within so many gaps, two routers are taking the link from each
 * other in turn. The gaps then keep growing, and do not start again from the first.
 */
#define GAPS_TO_KEEP 4
/* Samples are noisy, so one demand is clearly greater than another only by this factor. */
#define CLEARLY_GREATER 1.5
/* Bit/s that any destination is taken to have, so that shares count even without traffic. */
#define LEAST_TRAFFIC 1000

/* Any label of the next seqno is below this. Rule Q4. */
static struct ant_label seqno_request(struct ant_label label)
{
	return (struct ant_label){ label.seqno + (label.seqno < UINT32_MAX), UINT32_MAX };
}

static void ask(struct ant_engine *engine, struct ant_neighbor *neighbor,
		struct ant_request request)
{
	if (request.below.seqno > ANT_LAST_SEQNO) {
		ant_renewal_join(engine, ant_dest_find(engine, request.dest));
		return;
	}
	if (darr_len(neighbor->trails->requests) >
	    MOST_OWED + QUEUED_FOR_EACH_DEST * darr_len(engine->dests))
		return;
	if (request.below.rank > ANT_MAX_RANK)
		engine->stats.seqno_requests++;
	else
		engine->stats.rank_requests++;
	darr_push(neighbor->trails->requests, request);
	ant_send_soon(engine, neighbor, request.urgent);
}

static struct ant_request own_request(const struct ant_engine *engine, const struct ant_dest *dest,
				      bool renew, bool urgent)
{
	struct ant_label label = dest->advert.label;

	return (struct ant_request){ .dest = dest->id,
				     .below = renew || label.rank <= 1 ? seqno_request(label)
								       : label,
				     .asker = engine->options.router_id,
				     .urgent = urgent };
}

void ant_request_expect(struct ant_dest *dest, double rate)
{
	dest->traffic.expected = (float)rate;
}

/* Traffic that comes from a neighbour is no reason to want the link towards it. Rule Q6. */
static double demand_for(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor, double share)
{
	const struct ant_traffic *traffic = &dest->traffic;
	double rate = ant_hop_is_upstream(engine, &dest->hops[neighbor->slot]) ? 0 : traffic->rate;

	return share * rate + fmax(traffic->expected, share * LEAST_TRAFFIC);
}

/*
 * A request that fails is repeated ever less often, for the neighbour may depend on this router.
 * Rule Q1.
 */
static void ask_paced(struct ant_engine *engine, struct ant_dest *dest,
		      struct ant_neighbor *neighbor, double demand)
{
	struct ant_request request = own_request(engine, dest, false, false);
	struct ant_hop *hop = &dest->hops[neighbor->slot];
	bool busy = demand > CLEARLY_GREATER * ANT_DATA_RATE;

	if (demand > CLEARLY_GREATER * hop->asked_for ||
	    !ant_within(engine, hop->asked, GAPS_TO_KEEP * hop->request_gap))
		hop->request_gap = 0;
	if (!dest->advert.label.seqno || ant_within(engine, hop->asked, hop->request_gap))
		return;
	hop->asked = engine->now;
	hop->asked_for = (float)demand;
	hop->request_gap =
		ant_back_off(hop->request_gap, FIRST_GAP, busy ? LONGEST_BUSY_GAP : LONGEST_GAP);
	request.demand = llround(fmin(demand, UINT32_MAX));
	ask(engine, neighbor, request);
}

void ant_request_hop(struct ant_engine *engine, struct ant_dest *dest,
		     struct ant_neighbor *neighbor, float share)
{
	double hops = 1, demand;

	for (size_t slot = 0; slot < darr_len(dest->hops); slot++)
		hops += dest->hops[slot].weight > 0;
	demand = demand_for(engine, dest, neighbor, share > 0 ? share : 1 / hops);
	/* The traffic of those who have asked this router would come this way too. */
	for (size_t i = 0; i < darr_len(dest->owed); i++)
		demand = fmax(demand, dest->owed[i].demand);
	ask_paced(engine, dest, neighbor, demand);
}

static bool has_backup_below(const struct ant_engine *engine, const struct ant_dest *dest,
			     struct ant_label label)
{
	unsigned int count = 0;

	ant_each_neighbor (engine, neighbor)
		count += ant_hop_is_usable(engine, dest, neighbor) &&
			 ant_label_below(dest->hops[neighbor->slot].advert.label, label);
	return count > 1;
}

void ant_request_backup(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor)
{
	/* A backup is not worth a new seqno. Rule Q7. */
	if (engine->config.local_repair && dest->advert.label.rank > 1 &&
	    !has_backup_below(engine, dest, dest->advert.label))
		ask_paced(engine, dest, neighbor, 0);
}

/* Rules Q8 and Q9. */
void ant_request_repair(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_time_t waited;

	if (dest->local || dest->reach == ANT_REACHABLE || !dest->advert.label.seqno) {
		dest->repair_since = dest->next_request = 0;
		return;
	}
	if (engine->now < dest->next_request)
		return;
	if (!dest->repair_since) {
		dest->repair_since = engine->now;
		engine->stats.repairs++;
	}
	waited = engine->now - dest->repair_since;
	dest->next_request = engine->now + MIN(MAX(waited, ANT_REPAIR_TIME), LONGEST_RETRY);

	ant_each_neighbor (engine, neighbor) {
		if (ant_hop_reach(engine, dest, neighbor) <= dest->reach)
			continue;
		if (engine->config.local_repair)
			ask(engine, neighbor, own_request(engine, dest, false, true));
		if (!engine->config.local_repair || waited >= ANT_REPAIR_TIME)
			ask(engine, neighbor, own_request(engine, dest, true, true));
	}
}

static bool is_owed(const struct ant_dest *dest, const struct ant_request *request)
{
	for (size_t i = 0; i < darr_len(dest->owed); i++) {
		const struct ant_request *owed = &dest->owed[i];

		/*
		 * A request is a repeat only of one that is at least as urgent and has the same
		 * seqno, so that a repair never waits behind a slower request.
		 */
		if (owed->asker == request->asker && owed->urgent >= request->urgent &&
		    owed->below.seqno == request->below.seqno &&
		    owed->below.rank <= request->below.rank)
			return true;
	}
	return false;
}

/*
 * The greatest demand of this router's own that it would have to give up to meet the request.
 * Rule Q5.
 */
static double demand_against(const struct ant_engine *engine, const struct ant_dest *dest,
			     const struct ant_request *request)
{
	/*
	 * A router with traffic that would lose its second feasible hop counts 1 bit/s, which
	 * outweighs only another request for a backup.
	 */
	double most = !ant_traffic_is_idle(engine, dest) &&
		      !has_backup_below(engine, dest, request->below);

	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];

		if (hop->weight && neighbor->router_id == request->asker)
			most = fmax(most,
				    CLEARLY_GREATER * demand_for(engine, dest, neighbor,
								 ant_split_share(dest, neighbor)));
		/*
		 * This router has asked that neighbour to get below its label, and lowering the
		 * label would undo that. Two askers would otherwise keep passing each other.
		 */
		if (!hop->weight && ant_within(engine, hop->asked, REQUEST_LIFE))
			most = fmax(most, roundf(hop->asked_for));
	}
	return most;
}

bool ant_request_yields(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	for (size_t i = 0; i < darr_len(dest->owed); i++)
		if (dest->owed[i].asker == neighbor->router_id && dest->owed[i].demand)
			return true;
	return false;
}

void ant_request_receive(struct ant_engine *engine, const ant_msg_request *message)
{
	struct ant_dest *dest = ant_dest_find(engine, message->dest);
	struct ant_request request = { .dest = message->dest,
				       .below = { message->seqno, message->rank },
				       .asker = message->asker,
				       .demand = message->demand,
				       .urgent = message->urgent,
				       .received = engine->now };

	/*
	 * If this router's own request comes back, the neighbour that it asked depends on it.
	 * Rule Q2.
	 */
	if (!dest || dest->renewal || request.asker == engine->options.router_id)
		return;
	if (ant_label_below(dest->advert.label, request.below) || is_owed(dest, &request))
		return;
	/* The router yields to a demand that equals its own. Rule Q5. */
	if (!request.urgent && request.demand < demand_against(engine, dest, &request))
		return;
	/* Askers try again, so one that finds no place loses only time. */
	if (darr_len(dest->owed) >= (request.urgent ? MOST_OWED : MOST_OWED / 2))
		return;
	darr_push(dest->owed, request);
	ant_trail_learn_seqno(engine, dest, request.below.seqno);
}

/* What this router's hops must be below, for it to meet the request. Rules Q3 and Q4. */
static struct ant_label bound_for_hops(struct ant_label below)
{
	if (below.rank > ANT_MAX_RANK)
		return below;
	if (below.rank <= 1)
		return seqno_request(below);
	return (struct ant_label){ below.seqno, below.rank - 1 };
}

bool ant_requests_blocked_by(const struct ant_dest *dest, struct ant_label label)
{
	for (size_t i = 0; i < darr_len(dest->owed); i++)
		if (!ant_label_below(label, bound_for_hops(dest->owed[i].below)))
			return true;
	return false;
}

/* Rule Q3. */
void ant_requests_pass_on(struct ant_engine *engine, struct ant_dest *dest)
{
	for (size_t i = 0; i < darr_len(dest->owed); i++) {
		struct ant_request onward = dest->owed[i];

		if (onward.passed_on)
			continue;
		dest->owed[i].passed_on = true;
		onward.below = bound_for_hops(onward.below);
		ant_each_neighbor (engine, neighbor) {
			const struct ant_hop *hop = &dest->hops[neighbor->slot];

			if (hop->weight && !ant_label_below(hop->advert.label, onward.below))
				ask(engine, neighbor, onward);
		}
	}
}

bool ant_requests_retire(struct ant_engine *engine, struct ant_dest *dest)
{
	bool urgent = false;

	for (size_t i = darr_len(dest->owed); i-- > 0;) {
		const struct ant_request *request = &dest->owed[i];
		bool met = ant_label_below(dest->advert.label, request->below);

		urgent |= met && request->urgent;
		if (met || !ant_within(engine, request->received, REQUEST_LIFE))
			darr_remove(dest->owed, i);
	}
	return urgent;
}
