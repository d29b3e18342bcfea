// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decides whether the packets of one flow may take different hops. TCP takes much reordering for
 * loss, so they may only while the hops are close in delay and in loss, and while a flow gains by
 * it. Otherwise a flow may move in a pause that is longer than the difference (Kandula, Katabi,
 * Sinha and Berger, 2007; Vanini et al., 2017).
 */
#include <zebra.h>

#include "antd/engine/colony/internal.h"

/* The spread of one-way delays at which spraying begins, and that at which it ends. */
#define CLOSE 0.008
#define STILL_CLOSE 0.010
/* A flow that is sprayed meets the loss of every hop. */
#define LOSSY 0.001
#define OVERFULL 1.05
#define QUEUED 0.001
#define MEMORY (60 * ANT_SECOND)
/* After data, a link's round trip takes so long to settle. */
#define QUIET_TIME (10 * ANT_SECOND)
#define QUIET_RATE (4 * ANT_DATA_RATE)
/* This share of a link's jitter is less than chance would leave of it. */
#define JITTER_GONE 0.25
/* A lone flow is judged for so long, unless it is too thin to matter. */
#define TRIAL (2 * ANT_SECOND)
#define THIN 0.01
/* Its trial begins anew whenever it has grown by this factor. */
#define GROWING 1.2
/* It must gain this share of what the other hops add: a part of what it sends is sent again. */
#define LEAST_GAIN 0.25
#define FIRST_SUSPENSION (30 * ANT_SECOND)
#define LONGEST_SUSPENSION (960 * ANT_SECOND)

void ant_spray_enable(struct ant_engine *engine, bool enabled)
{
	engine->colony->spraying = enabled;
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		engine->dests[i]->colony->spray = (struct ant_spray){};
		ant_split_set_fine(engine->dests[i], false);
	}
	ant_note_change(engine);
}

bool ant_spray_applies(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return engine->colony->spraying && !ant_dest_is_set(dest->id) &&
	       ant_within(engine, dest->traffic.carried, MEMORY) &&
	       !ant_trail_is_seeding(engine, dest);
}

/*
 * What a round trip takes beyond the least is jitter, if no data is there to queue. Its mean is
 * itself noisy, and a dip must not admit a hop, so it falls slowly unless the jitter has gone.
 */
static void follow_delay(const struct ant_engine *engine, struct ant_neighbor *neighbor,
			 double elapsed)
{
	double least = neighbor->gauge.delay, mean = neighbor->gauge.rtt / 2;
	double *usual = &neighbor->colony->usual_delay;

	if (mean > *usual && ant_within(engine, neighbor->colony->loaded, QUIET_TIME))
		return;
	if (mean > *usual || mean - least < JITTER_GONE * (*usual - least))
		*usual = mean;
	else
		ant_smooth(usual, mean, elapsed, ant_seconds(MEMORY));
}

void ant_spray_gauge(const struct ant_engine *engine, struct ant_neighbor *neighbor, double elapsed)
{
	const struct ant_gauge *gauge = &neighbor->gauge;

	if (engine->colony->spraying)
		ant_available_apportion(engine, neighbor);
	if (ant_within(engine, gauge->carried, ANT_SECOND) ||
	    gauge->link->meter.received > QUIET_RATE)
		neighbor->colony->loaded = engine->now;
	follow_delay(engine, neighbor, elapsed);
}

static double delay_via(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return ant_hop_distance(dest, neighbor) +
	       fmax(neighbor->colony->usual_delay - neighbor->gauge.delay, 0);
}

static bool is_candidate(const struct ant_engine *engine, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor)
{
	const struct ant_hop *hop = &dest->hops[neighbor->slot];

	if (!ant_hop_is_eligible(engine, dest, neighbor))
		return false;
	/* An operator who gave a link a cost wants it left alone. */
	if (!hop->weight && (neighbor->link->config.cost_us || ant_hop_is_upstream(engine, hop)))
		return false;
	/* One that routes through this router offers no cost, but may have a way of its own. */
	return !isinf(ant_cost_via(engine, dest, neighbor)) ||
	       hop->advert.distance <
		       dest->advert.distance + ant_gauge_distance(&neighbor->gauge) / 2;
}

static const struct ant_neighbor *heaviest(const struct ant_engine *engine,
					   const struct ant_dest *dest)
{
	const struct ant_neighbor *best = NULL;

	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].weight > (best ? dest->hops[best->slot].weight : 0))
			best = neighbor;
	return best;
}

static void mark_close(const struct ant_engine *engine, const struct ant_dest *dest,
		       double distance, struct ant_offer *offers)
{
	double least = distance;

	ant_each_neighbor (engine, neighbor)
		if (is_candidate(engine, dest, neighbor) &&
		    delay_via(dest, neighbor) >= distance - CLOSE)
			least = fmin(least, delay_via(dest, neighbor));
	ant_each_neighbor (engine, neighbor) {
		double beyond = delay_via(dest, neighbor) - least;

		offers[neighbor->slot].part =
			offers[neighbor->slot].candidate && is_candidate(engine, dest, neighbor) &&
			beyond >= 0 &&
			beyond <= (dest->hops[neighbor->slot].weight ? STILL_CLOSE : CLOSE);
	}
}

static void keep_widest(const struct ant_engine *engine, const struct ant_dest *dest,
			const struct ant_neighbor *chief, struct ant_offer *offers)
{
	const struct ant_neighbor *widest = offers[chief->slot].part > 0 ? chief : NULL;

	ant_each_neighbor (engine, neighbor)
		if (offers[neighbor->slot].part > 0 &&
		    (!widest ||
		     ant_available_rate(engine, dest, neighbor) >
			     ANT_CLEARLY_BETTER * ant_available_rate(engine, dest, widest)))
			widest = neighbor;
	ant_each_neighbor (engine, neighbor)
		offers[neighbor->slot].part = neighbor == widest;
}

/* Traffic that the cleanest hops could not carry has shown that it bears the loss of the others. */
static bool bears_loss(const struct ant_engine *engine, const struct ant_dest *dest,
		       const struct ant_offer *offers)
{
	double least = INFINITY, available = 0;

	ant_each_neighbor (engine, neighbor)
		if (is_candidate(engine, dest, neighbor))
			least = fmin(least, ant_loss_via(dest, neighbor));
	ant_each_neighbor (engine, neighbor)
		if (offers[neighbor->slot].part > 0 &&
		    ant_loss_via(dest, neighbor) <= least + LOSSY)
			available += ant_available_rate(engine, dest, neighbor);
	return available > 0 &&
	       fmin(dest->traffic.rate, dest->traffic.latest_rate) > OVERFULL * available;
}

void ant_spray_find_equals(const struct ant_engine *engine, struct ant_dest *dest,
			   struct ant_offer *offers)
{
	const struct ant_neighbor *chief = heaviest(engine, dest);
	struct ant_spray *spray = &dest->colony->spray;

	if (!chief)
		return;
	mark_close(engine, dest, delay_via(dest, chief), offers);
	spray->bears_loss = bears_loss(engine, dest, offers);
	if (!spray->bears_loss)
		ant_equals_drop_lossy(engine, dest, offers, LOSSY);
	if (spray->suspended_until)
		keep_widest(engine, dest, chief, offers);
	if (!dest->traffic.lone_flow)
		return;
	/* A share elsewhere would stop the spraying, and is no use unless the whole flow fits. */
	ant_each_neighbor (engine, neighbor) {
		struct ant_offer *offer = &offers[neighbor->slot];

		offer->candidate &= offer->part > 0 ||
				    (!spray->suspended_until &&
				     offer->headroom > ANT_CLEARLY_BETTER * dest->traffic.rate &&
				     ant_cost_of_loss(dest, neighbor) <= ANT_FULL_PRICE);
	}
}

/* What the hops in the kernel are like. */
struct extent {
	size_t count;
	double nearest, farthest, longest_queue;
	double least_loss, most_loss;
	double widest, sum; /* of their available rates, where that is known */
	bool full;	    /* all of them */
};

static struct extent measure(const struct ant_engine *engine, const struct ant_dest *dest)
{
	struct extent extent = { .nearest = INFINITY, .least_loss = INFINITY, .full = true };

	ant_each_neighbor (engine, neighbor) {
		if (!dest->hops[neighbor->slot].weight && neighbor != dest->backup)
			continue;
		extent.count++;
		extent.nearest = fmin(extent.nearest, delay_via(dest, neighbor));
		extent.farthest = fmax(extent.farthest, delay_via(dest, neighbor));
		extent.longest_queue = fmax(extent.longest_queue, neighbor->gauge.queue_delay);
		extent.least_loss = fmin(extent.least_loss, ant_loss_via(dest, neighbor));
		extent.most_loss = fmax(extent.most_loss, ant_loss_via(dest, neighbor));
		if (neighbor == dest->backup)
			continue;
		extent.full &= ant_congestion_via(dest, neighbor) > ANT_FULL_PRICE / 2;
		if (isinf(ant_available_rate(engine, dest, neighbor)))
			continue;
		extent.widest = fmax(extent.widest, ant_available_rate(engine, dest, neighbor));
		extent.sum += ant_available_rate(engine, dest, neighbor);
	}
	return extent;
}

/* Jitter, and what the hosts make of it, show only in the outcome. */
static void judge(const struct ant_engine *engine, struct ant_dest *dest,
		  const struct extent *extent)
{
	struct ant_spray *spray = &dest->colony->spray;
	uint32_t flow = dest->traffic.lone_flow;
	double rate = dest->traffic.rate;

	if (flow != spray->flow) {
		spray->flow = flow;
		spray->slow_since = spray->suspended_until = spray->suspension = 0;
	}
	if (spray->suspended_until && engine->now >= spray->suspended_until && extent->full)
		spray->suspended_until = 0;
	if (!flow || spray->suspended_until || spray->mode != ANT_PER_PACKET ||
	    rate < THIN * extent->widest ||
	    rate >= extent->widest + LEAST_GAIN * (extent->sum - extent->widest)) {
		spray->slow_since = 0;
	} else if (!spray->slow_since || dest->traffic.latest_rate > GROWING * spray->slow_rate) {
		spray->slow_since = engine->now;
		spray->slow_rate = dest->traffic.latest_rate;
	} else if (!ant_within(engine, spray->slow_since, TRIAL)) {
		spray->suspension =
			ant_back_off(spray->suspension, FIRST_SUSPENSION, LONGEST_SUSPENSION);
		spray->suspended_until = engine->now + spray->suspension;
	}
}

/* NULL if there is none. */
static const char *find_objection(const struct ant_spray *spray, const struct extent *extent)
{
	if (spray->suspended_until)
		return "its one flow gained nothing by spraying";
	if (extent->farthest - extent->nearest > STILL_CLOSE)
		return "the delays of its hops differ too much";
	if (extent->most_loss - extent->least_loss > LOSSY && !spray->bears_loss)
		return "one of its hops loses packets";
	return NULL;
}

/* A power of two, so that it seldom changes. */
static uint32_t pause_for(const struct extent *extent)
{
	double spread = extent->farthest - extent->nearest + extent->longest_queue + CLOSE;

	return 1U << lround(ceil(log2(fmin(spread, 1) * 1e3)));
}

static void choose_mode(const struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_spray *spray = &dest->colony->spray;
	struct extent extent = measure(engine, dest);
	const char *objection;

	judge(engine, dest, &extent);
	objection = find_objection(spray, &extent);
	if (objection || extent.count < 2) {
		spray->mode = extent.count < 2 ? ANT_PER_FLOW : ANT_PER_FLOWLET;
		spray->reason = objection ? objection : "it has one next hop";
	} else {
		spray->mode = ANT_PER_PACKET;
		spray->reason = "its hops are close in delay";
	}
	ant_split_set_fine(dest, spray->mode == ANT_PER_PACKET && extent.longest_queue > QUEUED &&
					 ant_spray_applies(engine, dest));
	spray->pause_ms = spray->mode == ANT_PER_FLOWLET ? pause_for(&extent) : 0;
}

void ant_spray_tick(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_spray *spray = &dest->colony->spray, old;

	if (!engine->colony->spraying || ant_dest_is_set(dest->id))
		return;
	old = *spray;
	choose_mode(engine, dest);
	engine->colony->spray_changes += spray->mode != old.mode || spray->pause_ms != old.pause_ms;
}
