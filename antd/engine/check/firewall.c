// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Does this router's firewall forward anything? When neighbours send it transit data and none
 * leaves, it asks them for boomerang ants: packets addressed to their own sender, which the kernel
 * must forward as it would data (after BFD's echo, RFC 5880). If those pass, the data is being
 * dropped on purpose. A firewall that has been seen to stop boomerangs but pass data is called
 * selective, and is not taken for closed either. Rule H8.
 */
#include <zebra.h>

#include "antd/engine/check/internal.h"

/*
 * So many offers with nothing forwarded close the firewall. They are few, and count however far
 * apart they come, because TCP soon stops trying.
 */
#define OFFERS_TO_CLOSE 2
/* An offer may arrive this long after its data has left. */
#define OFFER_LAG (ANT_TICK * 3 / 2)
#define OFFER_MEMORY (3 * ANT_SECOND)
/* Long enough to ask twice. */
#define BOOMERANG_WAIT (ANT_TICK * 3 / 2)
#define CLOSED_ASKING_GAP (2 * ANT_SECOND)
/*
 * New rules may pass data and no boomerang. Only data can show that, and each retrial loses some.
 */
#define FIRST_RETRIAL ANT_SECOND
#define LAST_RETRIAL (600 * ANT_SECOND)

struct offers {
	/* The most unanswered offers from any one neighbour. */
	uint32_t most;
	bool any;
	/* The request for a boomerang has reached a neighbour that has offered data. */
	bool request_arrived;
	ant_time_t rtt; /* the longest */
};

void ant_firewall_offered(const struct ant_engine *engine, struct ant_neighbor *neighbor,
			  enum ant_family family)
{
	struct ant_transit *transit = &neighbor->checks->transit[family];

	transit->offered = engine->now;
	transit->offers += !ant_within(engine, engine->checks->firewalls[family].forwarded,
				       OFFER_LAG + ant_microseconds(neighbor->gauge.rtt));
}

static struct offers review_offers(struct ant_engine *engine, enum ant_family family, bool met)
{
	struct offers offers = {};

	ant_each_neighbor (engine, neighbor) {
		struct ant_transit *transit = &neighbor->checks->transit[family];

		if (met)
			transit->offers = 0;
		if (!ant_within(engine, transit->offered, OFFER_MEMORY))
			continue;
		offers.any = true;
		offers.request_arrived |=
			transit->request && neighbor->gauge.reported_number >= transit->request;
		offers.most = MAX(offers.most, transit->offers);
		offers.rtt = MAX(offers.rtt, (ant_time_t)(neighbor->gauge.rtt * ANT_SECOND));
	}
	return offers;
}

static void ask(struct ant_engine *engine, enum ant_family family)
{
	struct ant_firewall *firewall = &engine->checks->firewalls[family];
	bool closed = firewall->state == ANT_FIREWALL_CLOSED, first = !firewall->asking_since;

	if (closed && ant_within(engine, firewall->asked, CLOSED_ASKING_GAP))
		return;
	firewall->asked = engine->now;
	if (first)
		firewall->asking_since = engine->now;
	ant_each_neighbor (engine, neighbor) {
		struct ant_transit *transit = &neighbor->checks->transit[family];

		if (first)
			transit->request = 0;
		if (!closed && !ant_within(engine, transit->offered, OFFER_MEMORY))
			continue;
		if (!transit->request)
			transit->request = neighbor->session.sent_number + 1;
		ant_send_transit(neighbor, ANT_TRANSIT_WANTS_BOOMERANG << family, true);
		if (!closed)
			ant_send_soon(engine, neighbor, true);
	}
}

static void enter(struct ant_engine *engine, enum ant_family family, enum ant_firewall_state state)
{
	struct ant_firewall *firewall = &engine->checks->firewalls[family];

	firewall->state = state;
	firewall->asking_since = 0;
	firewall->rules_changed = false;
	review_offers(engine, family, true);
	if (state == ANT_FIREWALL_CLOSED) {
		firewall->closed = engine->now;
		firewall->retrial_gap =
			ant_back_off(firewall->retrial_gap, FIRST_RETRIAL, LAST_RETRIAL);
	} else if (state != ANT_FIREWALL_UNKNOWN) {
		firewall->retrial_gap = 0;
	}
}

static void await_mending(struct ant_engine *engine, enum ant_family family, bool forwards)
{
	const struct ant_firewall *firewall = &engine->checks->firewalls[family];

	if (forwards || !ant_within(engine, firewall->closed,
				    firewall->rules_changed ? firewall->retrial_gap : LAST_RETRIAL))
		enter(engine, family, ANT_FIREWALL_UNKNOWN);
	else
		ask(engine, family);
}

static void watch(struct ant_engine *engine, enum ant_family family, bool forwards)
{
	struct ant_firewall *firewall = &engine->checks->firewalls[family];
	struct offers offers = review_offers(engine, family, forwards);
	bool unknown = firewall->state == ANT_FIREWALL_UNKNOWN;
	/*
	 * A missing boomerang counts only if the request is known to have arrived. If either daemon
	 * stood still, none was sent.
	 */
	bool no_boomerang =
		firewall->asking_since && offers.request_arrived &&
		!ant_within(engine, firewall->asking_since, BOOMERANG_WAIT + offers.rtt);

	if (no_boomerang && forwards && unknown)
		enter(engine, family, ANT_FIREWALL_SELECTIVE);
	else if (no_boomerang && offers.most >= OFFERS_TO_CLOSE)
		enter(engine, family,
		      firewall->state == ANT_FIREWALL_SELECTIVE ? ANT_FIREWALL_SELECTIVE
								: ANT_FIREWALL_CLOSED);
	else if (unknown ? offers.any : offers.most > 0)
		ask(engine, family);
	else
		firewall->asking_since = 0;
}

void ant_firewall_tick(struct ant_engine *engine, enum ant_family family)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	struct ant_firewall *firewall = &engine->checks->firewalls[family];
	struct ant_forwarded now = {}, last = firewall->last;

	if (!engine->config.backward_ants || !callbacks->read_forwarded ||
	    !callbacks->read_forwarded(engine->options.arg, family, &now)) {
		enter(engine, family, ANT_FIREWALL_UNKNOWN);
		return;
	}
	firewall->last = now;
	if (now.packets != last.packets)
		firewall->forwarded = engine->now;
	firewall->rules_changed |= now.rule_changes != last.rule_changes;

	if (firewall->rules_changed && firewall->state != ANT_FIREWALL_CLOSED)
		enter(engine, family, ANT_FIREWALL_UNKNOWN);
	else if (now.boomerangs != last.boomerangs)
		enter(engine, family, ANT_FIREWALL_OPEN);
	else if (firewall->state == ANT_FIREWALL_CLOSED)
		await_mending(engine, family, now.packets != last.packets);
	else
		watch(engine, family, now.packets != last.packets);
}
