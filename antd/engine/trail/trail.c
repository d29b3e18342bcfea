// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps the routes to a destination free of loops. A router forwards only to neighbours whose label
 * is below its own, its label only ever falls, and it stays above the label of every hop that the
 * kernel may have. Labels therefore fall along any path, and no path can return to its start.
 * doc/protocol.md has the argument in full, and renewal.c the one time when a label may rise.
 * Rules L1 to L3.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* A gap between neighbouring ranks, for routers that later have to fit between them. */
#define RANK_STEP 256
/* Until the colony has measured anything, follow the shortest delay. */
#define SEEDING_TIME (2 * ANT_SECOND)
/* Smaller changes of distance and loss are not worth an advert. */
#define DISTANCE_CHANGE 0.25
#define LOSS_CHANGE 0.04

static enum ant_reach best_reach(const struct ant_engine *engine, const struct ant_dest *dest)
{
	enum ant_reach best = ANT_UNREACHABLE;

	ant_each_neighbor (engine, neighbor)
		if (ant_hop_is_feasible(dest, &dest->hops[neighbor->slot]))
			best = MAX(best, ant_hop_reach(engine, dest, neighbor));
	return best;
}

/* Taking the route out and putting it back would cost more than the wait for a repair. Rule Q8. */
static bool awaits_repair(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return !dest->local && dest->reach == ANT_UNREACHABLE && dest->routed && dest->lost_hop &&
	       engine->now < dest->repair_due;
}

/*
 * Finds the highest label among the hops that the kernel has or is about to get. Returns false if
 * it may have a hop whose label is not known. Rules L3 and R8.
 */
static bool highest_in_use(const struct ant_engine *engine, const struct ant_dest *dest,
			   struct ant_label *highest, bool *any)
{
	*any = false;
	if (dest->lost_hop || (dest->advert.label.seqno && ant_is_resuming(engine)))
		return false;
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];

		if ((hop->weight || hop->in_kernel) &&
		    (!*any || ant_label_below(*highest, hop->advert.label))) {
			*highest = hop->advert.label;
			*any = true;
		}
	}
	return true;
}

/* Rule L4. */
static struct ant_label local_label(const struct ant_dest *dest)
{
	return (struct ant_label){ MAX(MAX(dest->advert.label.seqno, dest->newest_seqno), 1), 0 };
}

/*
 * Whether an unfeasible neighbour offers a better reach than the hops in use. If this router took a
 * new seqno from its poor hop now, it would be below that neighbour again, and the repair would
 * never end. Rule L5.
 */
static bool awaits_better_hop(const struct ant_engine *engine, const struct ant_dest *dest)
{
	ant_each_neighbor (engine, neighbor)
		if (dest->advert.label.seqno && ant_hop_reach(engine, dest, neighbor) > dest->reach)
			return true;
	return false;
}

/*
 * The label only ever falls, and no further than it must, since a high label keeps more neighbours
 * feasible. Rules L2, L5 and Q3.
 */
static struct ant_label next_label(const struct ant_engine *engine, const struct ant_dest *dest)
{
	struct ant_label label = dest->advert.label, highest = {};
	bool any;

	if (dest == engine->self)
		return local_label(dest);
	if (!highest_in_use(engine, dest, &highest, &any))
		return label;
	if (!any)
		return dest->local ? local_label(dest) : label;

	if (highest.seqno > label.seqno && highest.rank < ANT_MAX_RANK &&
	    !awaits_better_hop(engine, dest))
		label = (struct ant_label){ highest.seqno,
					    MIN(highest.rank + RANK_STEP, ANT_MAX_RANK) };
	for (size_t i = 0; i < darr_len(dest->owed); i++) {
		struct ant_label asked = dest->owed[i].below;

		asked.rank--;
		if (dest->owed[i].below.rank && asked.seqno == label.seqno &&
		    ant_label_below(asked, label) && ant_label_below(highest, asked))
			label = asked;
	}
	return label;
}

bool ant_trail_leads_on(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return ant_dest_base_id(dest->id) != engine->self->id;
}

/* Rule F1. */
static bool is_frozen(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (engine->announced || ant_is_resuming(engine))
		return ant_trail_leads_on(engine, dest);
	ant_each_neighbor (engine, neighbor)
		if (ant_hop_is_in_use(dest, neighbor) && ant_hop_is_frozen(dest, neighbor))
			return true;
	return dest->lost_hop && dest->advert.frozen;
}

/* Rules L6 and L9. */
static struct ant_advert next_advert(const struct ant_engine *engine, const struct ant_dest *dest)
{
	const struct ant_neighbor *nearest = dest->local ? NULL : ant_hop_nearest(engine, dest);
	struct ant_advert advert = dest->advert;

	advert.label = dest->renewal ? advert.label : next_label(engine, dest);
	advert.frozen = is_frozen(engine, dest);
	advert.renewing = dest->renewal;
	if (dest->local && advert.label.seqno && !advert.label.rank) {
		advert.reach = ANT_REACHABLE;
		advert.distance = advert.loss = 0;
	} else if (!dest->routed || !advert.label.seqno) {
		advert.reach = ANT_UNREACHABLE;
	} else if (nearest) {
		advert.reach = dest->reach;
		advert.distance = (float)ant_hop_distance(dest, nearest);
		advert.loss = (float)(1 - ant_hop_delivery(dest, nearest));
	} else {
		advert.reach = ANT_LAST_RESORT;
	}
	if (engine->config.draining && dest != engine->self)
		advert.reach = MIN(advert.reach, ANT_LAST_RESORT);
	if (dest->renewal)
		advert.reach = ANT_UNREACHABLE;
	return advert;
}

bool ant_trail_is_seeding(const struct ant_engine *engine, const struct ant_dest *dest)
{
	return engine->now < dest->seeded_until;
}

void ant_trail_end_seeding(const struct ant_engine *engine, struct ant_dest *dest)
{
	dest->seeded_until = MIN(dest->seeded_until, engine->now);
}

/* Rule L8. */
static void advertise(struct ant_engine *engine, struct ant_dest *dest)
{
	struct ant_advert old = dest->advert, new = next_advert(engine, dest);
	double change = ant_trail_is_seeding(engine, dest) ? ANT_SEEDING_CHANGE : DISTANCE_CHANGE;
	bool urgent =
		new.reach != old.reach || new.frozen != old.frozen || new.renewing != old.renewing;

	if (!urgent && !ant_label_below(new.label, old.label) &&
	    fabsf(new.distance - old.distance) <= change * old.distance &&
	    fabsf(new.loss - old.loss) <= LOSS_CHANGE) {
		ant_requests_retire(engine, dest);
		return;
	}
	/*
	 * The bound of a repair's requests was the old label, so they have to be made again at
	 * once.
	 */
	if (ant_label_below(new.label, old.label))
		dest->next_request = 0;
	dest->freezes += new.frozen && !old.frozen;
	dest->advert = new;
	urgent |= ant_requests_retire(engine, dest);
	ant_advert_spread(engine, dest, urgent);
}

static void note_absence(struct ant_engine *engine, struct ant_dest *dest)
{
	bool long_gone = ant_dest_is_long_gone(engine, dest);

	if (dest->advert.reach != ANT_UNREACHABLE)
		dest->unreachable_since = 0;
	else if (!dest->unreachable_since)
		dest->unreachable_since = engine->now;
	if (long_gone && !dest->unreachable_since)
		engine->events->dest_returned(engine, dest);
}

void ant_trail_assess(struct ant_engine *engine, struct ant_dest *dest)
{
	ant_renewal_review(engine, dest);
	dest->reach = dest->local ? ANT_UNREACHABLE : best_reach(engine, dest);
	if (dest->reach != ANT_UNREACHABLE && !dest->seeded_until &&
	    !(dest->advert.label.seqno && engine->resumed))
		dest->seeded_until = engine->now + SEEDING_TIME;
}

void ant_trail_commit(struct ant_engine *engine, struct ant_dest *dest)
{
	if (!awaits_repair(engine, dest))
		ant_install_update(engine, dest);
	advertise(engine, dest);
	ant_withheld_review(engine, dest);
	note_absence(engine, dest);
	ant_requests_pass_on(engine, dest);
	ant_request_repair(engine, dest);
}

void ant_trail_resume(struct ant_engine *engine, struct ant_dest *dest, struct ant_label label)
{
	dest->advert.label = label;
	dest->newest_seqno = label.seqno;
	dest->advert.frozen = is_frozen(engine, dest);
	if (label.seqno > ANT_LAST_SEQNO)
		ant_renewal_begin(engine, dest);
	/* The farewell of a plain stop may have gone unheard. Rule F5. */
	if (!engine->resumed)
		ant_freeze_wait_out(engine, dest);
	else if (dest != engine->self)
		dest->lost_hop = ANT_LOST_HOP_IN_KERNEL;
}

void ant_trail_resume_hop(struct ant_dest *dest, uint32_t router_id)
{
	darr_push(dest->former_hops, router_id);
}

void ant_trails_settle(struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++) {
		struct ant_dest *dest = engine->dests[i];

		darr_free(dest->former_hops);
		dest->reinstall |= dest->lost_hop != ANT_LOST_HOP_NONE;
		if (dest->advert.reach == ANT_UNREACHABLE)
			ant_advert_spread(engine, dest, true);
		ant_dest_touch(engine, dest);
	}
}

/*
 * A destination has to keep up with the seqnos that others have for it. It may have restarted, or
 * be one of a set of origins. Rule L4.
 */
void ant_trail_learn_seqno(struct ant_engine *engine, struct ant_dest *dest, uint32_t seqno)
{
	dest->newest_seqno = MAX(dest->newest_seqno, seqno);
	ant_dest_touch(engine, dest);
}
