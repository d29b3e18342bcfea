// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where traffic has moved. The rates of the links would not tell, for they change with the demand
 * too. So each destination's shares are compared with its usual ones, at the same rate:
 *
 *   a subject's gain = sum over the destinations of rate * (share - usual share)
 */
#include <zebra.h>

#include "antd/engine/history/internal.h"

/* Seconds over which a destination's rate is averaged, as it rises and as it falls. */
#define RISE_MEMORY 0.5
#define RATE_MEMORY 10.0
/* Seconds over which the usual shares follow the present ones. */
#define USUAL_MEMORY 20.0
/* Traffic goes on moving for some time after its cause has been told. They then follow quickly. */
#define AFTERMATH (20 * ANT_SECOND)
#define AFTERMATH_MEMORY 2.0

/* A move is large if it takes these shares of a subject's traffic, the router's, and the link. */
#define LARGE_OF_SUBJECT 0.25
#define LARGE_OF_ROUTER 0.15
#define LARGE_OF_LINK 0.05
/* It must also exceed that by so many standard deviations of the subject's noise, and last. */
#define DEVIATIONS 4
#define MOVE_PATIENCE (5 * ANT_SECOND)
/* Downloads keep traffic moving. If this share of it moves each second, the patience doubles. */
#define RESTLESS 0.003
/* Noise is learned over so many seconds at first, and then over ever more. */
#define FIRST_NOISE_MEMORY 60.0
#define NOISE_MEMORY 600.0

/* A move is put down to a failure that was so recent, or to a link that is so full. */
#define FAILURE_MEMORY (3 * ANT_SECOND)
#define NEARLY_FULL 0.7
/* A way has filled up only if its utilization exceeds the usual by so much. */
#define FILLED_UP 0.05
/* For so long after a move, one with no such reason is told too, since it may be the return. */
#define RETURN_MEMORY (24 * 3600 * ANT_SECOND)

static const char failure[] = "a link beyond it failed";

/* Runs over the destinations that have a history, and then the uplinks. */
static struct ant_dest_history *next_split(const struct ant_engine *engine, size_t *index)
{
	for (; *index < darr_len(engine->dests); ++*index)
		if (engine->dests[*index]->history)
			return engine->dests[(*index)++]->history;
	return (*index)++ == darr_len(engine->dests) ? &engine->history->uplinks : NULL;
}

static void learn(struct ant_noise *noise, double sample, double elapsed)
{
	noise->age = fmin(noise->age + elapsed, NOISE_MEMORY);
	ant_smooth(&noise->mean, sample, elapsed, fmax(noise->age, FIRST_NOISE_MEMORY));
}

struct ant_subject *ant_subject_find(const struct ant_engine *engine, uint32_t link_id,
				     uint32_t router_id)
{
	struct ant_subject **subject;

	ant_each_item (engine->history->subjects, subject)
		if ((*subject)->link_id == link_id && (*subject)->router_id == router_id)
			return *subject;
	return NULL;
}

static void clear_shares(struct ant_dest_history *split)
{
	struct ant_part *part;

	ant_each_item (split->parts, part) {
		part->earlier_share = part->share;
		part->share = 0;
	}
}

static void set_share(struct ant_dest_history *split, struct ant_subject *subject, double share,
		      bool is_first)
{
	struct ant_part *part;

	ant_each_item (split->parts, part)
		if (part->subject == subject) {
			part->share = share;
			return;
		}
	if (share > 0)
		*darr_append(split->parts) = (struct ant_part){ subject, is_first ? share : 0,
								share, is_first ? share : 0 };
}

static void follow_split(struct ant_history *history, struct ant_dest_history *split, double rate,
			 double elapsed, double usual_memory)
{
	struct ant_part *part;

	/* TCP stalls when its link fails, and it is the traffic from before that has moved. */
	ant_smooth(&split->rate, rate, elapsed, rate > split->rate ? RISE_MEMORY : RATE_MEMORY);
	history->traffic += split->rate;
	ant_each_item (split->parts, part) {
		ant_smooth(&part->usual, part->share, elapsed, usual_memory);
		part->subject->traffic += split->rate * part->usual;
		part->subject->gain += split->rate * (part->share - part->usual);
		history->moved += split->rate * fmax(part->share - part->earlier_share, 0);
	}
}

static double utilization_via(const struct ant_engine *engine, const struct ant_dest *dest,
			      const struct ant_neighbor *neighbor)
{
	return ant_utilization_at(engine->config.price_steepness,
				  fmin(ant_congestion_via(dest, neighbor), ANT_FULL_PRICE));
}

static void follow_dest(struct ant_engine *engine, struct ant_dest *dest, double elapsed,
			double usual_memory)
{
	bool is_first = !dest->history;
	double utilization = 0;

	if (dest->traffic.rate < ANT_DATA_RATE &&
	    (is_first || dest->history->rate < ANT_DATA_RATE)) {
		ant_moves_drop_dest(dest);
		return;
	}
	if (is_first)
		dest->history = XCALLOC(MTYPE_ANT_HISTORY, sizeof(*dest->history));
	clear_shares(dest->history);
	ant_each_neighbor (engine, neighbor) {
		double share;

		if (!dest->hops[neighbor->slot].weight)
			continue;
		share = ant_hop_share(engine, dest, neighbor);
		set_share(dest->history, neighbor->subject, share, is_first);
		utilization += share * utilization_via(engine, dest, neighbor);
	}
	ant_smooth(&dest->history->usual_utilization, utilization, elapsed, usual_memory);
	follow_split(engine->history, dest->history, dest->traffic.rate, elapsed, usual_memory);
}

static void follow_uplinks(struct ant_engine *engine, double elapsed, double usual_memory)
{
	struct ant_dest_history *split = &engine->history->uplinks;
	enum ant_family family =
		engine->uplinks->gateways[ANT_IPV4].has_uplinks ? ANT_IPV4 : ANT_IPV6;
	bool is_first = !darr_len(split->parts);
	double rate = 0;

	clear_shares(split);
	ant_each_uplink (engine, uplink) {
		if (!uplink->config.provider)
			continue;
		set_share(split, ant_subject_find(engine, uplink->id, 0),
			  uplink->access[family].share, is_first);
		rate += fmax(uplink->meter.sent, uplink->meter.received);
	}
	follow_split(engine->history, split, rate, elapsed, usual_memory);
}

void ant_moves_follow(struct ant_engine *engine, double elapsed, bool keep_usual)
{
	struct ant_history *history = engine->history;
	double usual_memory = keep_usual ? INFINITY : USUAL_MEMORY;
	struct ant_subject **subject;

	if (!keep_usual && ant_within(engine, history->explained, AFTERMATH))
		usual_memory = AFTERMATH_MEMORY;
	ant_each_item (history->subjects, subject) {
		(*subject)->earlier_gain = (*subject)->gain;
		(*subject)->traffic = (*subject)->gain = 0;
	}
	/* An idle router has no destination to look at. */
	if (history->traffic <= 0 && engine->trails->traffic_rate < ANT_DATA_RATE &&
	    !darr_len(engine->uplinks->all))
		return;
	history->traffic = history->moved = 0;
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		follow_dest(engine, engine->dests[i], elapsed, usual_memory);
	if (usual_memory == USUAL_MEMORY && history->traffic > 0)
		learn(&history->restlessness,
		      fmin(history->moved / history->traffic / elapsed, LARGE_OF_ROUTER), elapsed);
	follow_uplinks(engine, elapsed, usual_memory);
}

/* The destination of which the subject has lost the most traffic. */
static const struct ant_dest *most_moved(const struct ant_engine *engine,
					 const struct ant_subject *subject)
{
	const struct ant_dest *found = NULL;
	const struct ant_part *part;
	double most = 0;

	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		const struct ant_dest_history *split = engine->dests[i]->history;

		if (!split)
			continue;
		ant_each_item (split->parts, part)
			if (part->subject == subject &&
			    split->rate * (part->usual - part->share) > most) {
				most = split->rate * (part->usual - part->share);
				found = engine->dests[i];
			}
	}
	return found;
}

/* NULL if nothing is wrong with the way that the traffic has left. */
static const char *find_reason(const struct ant_engine *engine, const struct ant_subject *subject)
{
	const struct ant_dest *dest = most_moved(engine, subject);
	const struct ant_neighbor *neighbor = subject->neighbor;
	double beyond;

	if (!dest)
		return NULL;
	if (ant_within(engine, neighbor->trails->reach_fell, FAILURE_MEMORY))
		return failure;
	beyond = ant_congestion_via(dest, neighbor) - neighbor->gauge.congestion;
	if (beyond > fmax(neighbor->gauge.congestion,
			  ant_load_price(engine->config.price_steepness, NEARLY_FULL)))
		return "a link beyond it filled up";
	return ant_gauge_load(&neighbor->gauge) > NEARLY_FULL ? "the link filled up" : NULL;
}

/* A burst fills a way only for a moment, and the traffic that it has moved may well stay away. */
static bool has_stayed_full(const struct ant_engine *engine, const struct ant_subject *subject)
{
	const struct ant_dest *dest = most_moved(engine, subject);

	return dest && utilization_via(engine, dest, subject->neighbor) >
			       dest->history->usual_utilization + FILLED_UP;
}

static void tell(struct ant_engine *engine, struct ant_subject *subject)
{
	subject->improved = false;
	ant_record_add(engine, subject, ANT_RECORD_TRAFFIC, &subject->move_trend, "%s",
		       subject->move_reason ?: "another way became cheaper");
	engine->history->moved_away = subject->move_reason ? engine->now : 0;
}

/* The least loss of traffic that is large. */
static double large_move(const struct ant_engine *engine, const struct ant_subject *subject)
{
	double capacity = ant_gauge_known_capacity(&subject->neighbor->gauge);

	return fmax(fmax(LARGE_OF_SUBJECT * subject->traffic, LARGE_OF_LINK * capacity),
		    fmax(LARGE_OF_ROUTER * engine->history->traffic, ANT_DATA_RATE));
}

/* Uplinks are left out, since their shares are for new flows and change with each download. */
void ant_moves_find(struct ant_engine *engine, struct ant_subject *subject, bool explained,
		    double elapsed)
{
	struct ant_history *history = engine->history;
	double patience = MOVE_PATIENCE, least;

	if (!subject->neighbor || ant_within(engine, history->explained, AFTERMATH)) {
		subject->move_trend.since = 0;
		return;
	}
	least = large_move(engine, subject);
	/* The gain is clipped, so that one real move does not count as much noise. */
	if (!explained && !subject->move_trend.since && history->traffic > 0)
		learn(&subject->variance, pow(fmin(fabs(subject->gain), least), 2), elapsed);
	if (-subject->gain <= least)
		subject->move_reason = NULL;
	else if (!subject->move_reason)
		subject->move_reason = find_reason(engine, subject);
	/* A failure is certain, so noise need not be allowed for. */
	if (subject->move_reason != failure) {
		patience *= 1 + history->restlessness.mean / RESTLESS;
		least += DEVIATIONS * sqrt(subject->variance.mean);
	}
	if (!ant_trend_follow(engine, &subject->move_trend, -subject->gain > least,
			      (ant_time_t)patience) ||
	    explained)
		return;
	if (subject->move_reason != failure && !has_stayed_full(engine, subject))
		subject->move_reason = NULL;
	/* Between ways that are both well, only the return from an earlier move is of interest. */
	if (subject->move_reason || ant_within(engine, history->moved_away, RETURN_MEMORY))
		tell(engine, subject);
	else
		ant_moves_accept(engine);
}

void ant_moves_trace(struct ant_engine *engine, double gain)
{
	struct ant_dest_history *split;
	struct ant_subject **subject;
	const struct ant_part *part;

	ant_each_item (engine->history->subjects, subject)
		(*subject)->traded = 0;
	for (size_t index = 0; (split = next_split(engine, &index));) {
		double own = 0;

		ant_each_item (split->parts, part)
			own += part->subject->recorded ? part->share - part->usual : 0;
		ant_each_item (split->parts, part)
			if (own * gain > 0 && !part->subject->recorded &&
			    (part->share - part->usual) * gain < 0)
				part->subject->traded +=
					split->rate * fabs(part->share - part->usual);
	}
}

void ant_moves_accept(struct ant_engine *engine)
{
	struct ant_dest_history *split;
	struct ant_part *part;

	for (size_t index = 0; (split = next_split(engine, &index));)
		ant_each_item (split->parts, part)
			part->usual = part->share;
}

void ant_moves_drop_subject(struct ant_engine *engine, const struct ant_subject *subject)
{
	struct ant_dest_history *split;

	for (size_t index = 0; (split = next_split(engine, &index));)
		for (size_t i = darr_len(split->parts); i-- > 0;)
			if (split->parts[i].subject == subject)
				darr_remove(split->parts, i);
}

void ant_moves_drop_dest(struct ant_dest *dest)
{
	if (dest->history)
		darr_free(dest->history->parts);
	XFREE(MTYPE_ANT_HISTORY, dest->history);
}
