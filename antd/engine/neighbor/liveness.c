// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Is the neighbour still there? As in babeld, what is heard of it goes into one record, struct
 * ant_evidence, and ant_liveness_check() measures its silence against the pace that it promised:
 *   late     no packet for 1.25 intervals, or 2 if it sends beacons: it is probed
 *   suspect  no packet and no data for `patience` intervals, or no answer to echoes (echo.c):
 *            traffic moves away where there is another way, until its next packet
 *   down     no packet for its hold time: only this ends the adjacency
 * A beacon counts as a packet while the neighbour is idle.
 *
 * Rules N1 to N5.
 */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

/* Probes go on this long after the last reason for them, and a little longer than promised. */
#define PROBE_LINGER (2 * ANT_SECOND)
#define PROBE_OVERRUN ANT_SECOND
/*
 * The most probes that the router sends in a second, to all neighbours together. A hub that falls
 * behind finds every neighbour late, and must not answer that with still more work.
 */
#define MOST_PROBES 1000
#define MISSED_PROBES 3.5
/* Costs matter to a router that has sent a neighbour data this lately. */
#define COSTS_LINGER (30 * ANT_SECOND)
/*
 * A router that notices the end of a hold time this late has itself been standing still. Rule N4.
 */
#define OVERSLEPT (500 * ANT_MS)
#define STUCK_HOLD_TIMES 4
/* The odds against suspecting a neighbour whose packets are merely being dropped at random. */
#define FALSE_ALARM 1e-6
#define QUEUE_CONGESTION 0.05
#define WORST_CONGESTION 0.7
#define CONGESTION_MEMORY (2 * ANT_SECOND)

static void count_probed(struct ant_engine *engine, struct ant_neighbor *neighbor, bool probed)
{
	int change = probed - neighbor->probed;

	neighbor->probed = probed;
	engine->probed_count += change;
	ant_link_count_probed(neighbor->link, change);
}

void ant_liveness_forget(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	count_probed(engine, neighbor, false);
	ant_echo_watch(engine, neighbor, 0);
}

static ant_time_t interval_at(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
			      ant_time_t when)
{
	const struct ant_link *link = neighbor->link;
	ant_time_t slow = engine->config.hello_interval * ANT_MS;
	ant_time_t fast = engine->config.probe_interval * ANT_MS;

	if (!fast || when >= neighbor->probing_until)
		return slow;
	fast = MAX(fast, engine->probed_count * ANT_SECOND / MOST_PROBES);
	return MIN(MAX(fast, ant_link_affordable_gap(engine, link, link->probed_count)), slow);
}

/*
 * The interval to keep to. A slower one is announced several times before it is taken up. Rule N1.
 */
ant_time_t ant_liveness_promise(const struct ant_engine *engine,
				const struct ant_neighbor *neighbor)
{
	return interval_at(engine, neighbor, engine->now - PROBE_OVERRUN);
}

/*
 * A backup hop carries too little for the link's counters to show, so being relied on counts as
 * carrying data too.
 */
static bool carries_data(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	return ant_within(engine, MAX(neighbor->relied_on, neighbor->gauge.carried), ANT_SECOND);
}

/*
 * A late neighbour is probed, except on a crowded link. Many routers there are late at once when
 * they lack processor time, and probes would use up what is left. Rules N2 and B5.
 */
static bool needs_probes(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	return carries_data(engine, neighbor) ||
	       (neighbor->late && !ant_link_is_crowded(neighbor->link));
}

static double congestion(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_gauge *gauge = &neighbor->gauge;
	double share = fmax(gauge->loss, gauge->hello_loss);

	if (ant_gauge_is_congested(engine, gauge))
		share += fmax(fmax(gauge->link->meter.estimator.excess, gauge->beyond.excess),
			      QUEUE_CONGESTION);
	return fmin(share, 1);
}

static uint32_t own_flags(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	const struct ant_evidence *heard = &neighbor->heard;
	const struct ant_link *link = neighbor->link;
	uint32_t flags = ant_session_flags(engine, link);

	if (needs_probes(engine, neighbor))
		flags |= ANT_FLAG_PROBE;
	if (engine->wants_costs &&
	    (!ant_link_is_crowded(link) || ant_within(engine, engine->carried, COSTS_LINGER)))
		flags |= ANT_FLAG_COSTS;
	if (neighbor->state == ANT_NEIGHBOR_SILENT)
		flags |= ANT_FLAG_UNHEARD;
	if (link->config.draining)
		flags |= ANT_FLAG_DRAINING;
	if (!neighbor->late && ant_within(engine, heard->beacon, heard->hold_time))
		flags |= ANT_FLAG_BEACONS;
	return flags;
}

/*
 * Flags are not acknowledged, so after they change a few hellos repeat them before beacons take
 * over. Rule B4.
 */
bool ant_liveness_is_by_beacon(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	return ant_neighbor_says(neighbor, ANT_FLAG_BEACONS) &&
	       ant_link_is_crowded(neighbor->link) && neighbor->state == ANT_NEIGHBOR_TWO_WAY &&
	       !neighbor->late && !ant_neighbor_is_restarting(neighbor) &&
	       engine->now >= neighbor->probing_until + PROBE_OVERRUN &&
	       own_flags(engine, neighbor) == (neighbor->sent_flags & ~ANT_FLAG_PROMPT) &&
	       !ant_within(engine, neighbor->flags_changed,
			   2 * ANT_MS * engine->config.hello_interval);
}

void ant_liveness_fill(const struct ant_engine *engine, const struct ant_neighbor *neighbor,
		       ant_msg_packet *packet)
{
	packet->interval = (interval_at(engine, neighbor, engine->now) + ANT_MS - 1) / ANT_MS;
	packet->congestion = (uint32_t)(100 * congestion(engine, neighbor));
	packet->flags |= own_flags(engine, neighbor);
}

static void probe(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	if (engine->now >= neighbor->probing_until)
		ant_send_soon(engine, neighbor, false);
	neighbor->probing_until = engine->now + PROBE_LINGER;
	count_probed(engine, neighbor, true);
}

static void set_state(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      enum ant_neighbor_state state, const char *reason)
{
	bool was_suspect = ant_neighbor_is_suspect(neighbor), silent = state == ANT_NEIGHBOR_SILENT;

	if (silent != (neighbor->state == ANT_NEIGHBOR_SILENT))
		ant_send_soon(engine, neighbor, true);
	neighbor->state = state;
	if (was_suspect || ant_neighbor_is_suspect(neighbor)) {
		neighbor->suspected = engine->now;
		neighbor->session.doubted_number = neighbor->session.sent_number;
	}
	if (was_suspect == ant_neighbor_is_suspect(neighbor))
		return;
	if (was_suspect) {
		neighbor->damped = ant_damping_applies(engine, neighbor);
		ant_neighbor_notify(engine, ANT_EVENT_NEIGHBOR_RECOVERED, neighbor, reason);
	} else {
		engine->stats.neighbors_suspected++;
		ant_damping_note(engine, neighbor, 0.5);
		ant_neighbor_notify(engine, ANT_EVENT_NEIGHBOR_SUSPECT, neighbor, reason);
	}
	engine->events->neighbors_changed(engine);
}

/* Rule N3. */
static void adjust_patience(struct ant_engine *engine, struct ant_evidence *heard, uint32_t percent)
{
	double missed = MISSED_PROBES;

	if (percent) {
		heard->congested = engine->now;
		missed = fmax(missed,
			      log(FALSE_ALARM) / log(fmin(percent / 100.0, WORST_CONGESTION)));
	}
	if (missed >= heard->patience ||
	    !ant_within(engine, heard->patience_set, CONGESTION_MEMORY)) {
		heard->patience = missed;
		heard->patience_set = engine->now;
	}
}

static void hear(struct ant_neighbor *neighbor, ant_time_t arrived)
{
	neighbor->heard.packet = arrived;
	neighbor->late = false;
	neighbor->echo.tries = 0;
}

/*
 * A beacon counts as a sign of life only from an idle neighbour. Multicast says nothing of the way
 * that data takes, and does not keep a promise of a faster pace. Rule B3.
 */
void ant_liveness_beacon(struct ant_engine *engine, struct ant_neighbor *neighbor,
			 const ant_msg_packet *packet, ant_time_t arrived)
{
	neighbor->heard.beacon = arrived;
	if (arrived < neighbor->heard.packet || neighbor->state != ANT_NEIGHBOR_TWO_WAY ||
	    ant_neighbor_is_restarting(neighbor) ||
	    neighbor->heard.interval < packet->interval * ANT_MS ||
	    (carries_data(engine, neighbor) && engine->config.probe_interval))
		return;
	hear(neighbor, arrived);
	ant_gauge_stamp(engine, &neighbor->gauge, packet->stamp, arrived);
}

static void take_flags(struct ant_engine *engine, struct ant_neighbor *neighbor,
		       const ant_msg_packet *packet, ant_time_t arrived)
{
	struct ant_evidence *heard = &neighbor->heard;
	uint32_t before = heard->flags, changed = before ^ packet->flags;

	hear(neighbor, arrived);
	if (packet->hello && packet->hello->hold_time)
		heard->hold_time = packet->hello->hold_time * ANT_MS;
	heard->interval = packet->interval ? packet->interval * ANT_MS : heard->hold_time;
	/* A router's role is fixed when its session begins. Rule D5. */
	heard->flags = (packet->flags & ~ANT_FLAG_SMALL) | (before & ANT_FLAG_SMALL);
	if (before & changed & ANT_FLAG_BEACONS)
		ant_send_soon(engine, neighbor, false);
	adjust_patience(engine, heard, packet->congestion);
	if (packet->flags & ANT_FLAG_PROBE)
		probe(engine, neighbor);
	if (changed & ANT_FLAG_DRAINING ||
	    !(before & ANT_FLAGS_FROZEN) != !(packet->flags & ANT_FLAGS_FROZEN))
		engine->events->neighbors_changed(engine);
	if (packet->flags & ANT_FLAG_UNHEARD)
		set_state(engine, neighbor, ANT_NEIGHBOR_UNHEARD, "it does not hear this router");
	else
		set_state(engine, neighbor, ANT_NEIGHBOR_TWO_WAY, "two-way");
}

void ant_liveness_heard(struct ant_engine *engine, struct ant_neighbor *neighbor,
			const ant_msg_packet *packet, ant_time_t arrived, bool newest)
{
	struct ant_hello_context context = {
		.sent_number = neighbor->session.sent_number,
		.peer_congested = ant_within(engine, neighbor->heard.congested, ANT_SECOND),
		.after_outage = ant_within(engine, neighbor->suspected, ANT_SECOND) ||
				neighbor->gauge.reported_number < neighbor->session.doubted_number,
	};

	if (newest && !ant_packet_is_timed(packet))
		ant_gauge_stamp(engine, &neighbor->gauge, packet->stamp, arrived);
	if (packet->hello)
		ant_gauge_hello(engine, &neighbor->gauge, packet, arrived, context);
	if (packet->hello && newest)
		ant_beacon_learn(neighbor, packet->hello);
	if (packet->delivery)
		ant_delivery_hear(engine, &neighbor->gauge, &neighbor->address, packet->delivery,
				  context.after_outage);
	if (!neighbor->gauge.price)
		ant_gauge_update(engine, &neighbor->gauge, &neighbor->address, 0);
	if (newest)
		take_flags(engine, neighbor, packet, arrived);
}

void ant_liveness_rely(const struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	neighbor->relied_on = engine->now;
}

void ant_liveness_tick(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	/*
	 * Without counts for each neighbour, one flow would make every neighbour on a crowded link
	 * look busy. Only those that are next hops for traffic count as such.
	 */
	if (ant_link_is_crowded(neighbor->link) && !neighbor->gauge.delivery.sent.bytes)
		ant_gauge_set_carried(&neighbor->gauge, neighbor->relied_on);
	if (carries_data(engine, neighbor))
		engine->carried = engine->now;
	if (needs_probes(engine, neighbor))
		probe(engine, neighbor);
	count_probed(engine, neighbor, engine->now < neighbor->probing_until + PROBE_OVERRUN);
	ant_echo_tick(engine, neighbor);
	if (neighbor->damped)
		neighbor->damped = ant_damping_applies(engine, neighbor);
}

static bool is_watched(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	return ant_neighbor_is_up(neighbor) && neighbor->state != ANT_NEIGHBOR_SILENT &&
	       !ant_neighbor_is_restarting(neighbor) && engine->config.probe_interval;
}

static ant_time_t suspect_at(const struct ant_engine *engine, const struct ant_evidence *heard)
{
	return MAX(MAX(heard->packet, heard->data) +
			   (ant_time_t)(heard->patience * (double)heard->interval),
		   engine->stalled_until);
}

/* A beacon is lost more easily than a hello, so one may be missed. */
static ant_time_t late_at(const struct ant_evidence *heard)
{
	if (heard->flags & ANT_FLAG_RESTARTING)
		return ANT_NEVER;
	return heard->packet + heard->interval * (heard->beacon ? 8 : 5) / 4 + 1;
}

ant_time_t ant_liveness_deadline(const struct ant_engine *engine,
				 const struct ant_neighbor *neighbor)
{
	ant_time_t deadline = ant_neighbor_expiry(neighbor);

	/*
	 * A neighbour that relies on its beacons sends no hellos until this router clears BEACONS,
	 * so its lateness has to be noticed in time.
	 */
	if (neighbor->sent_flags & ANT_FLAG_BEACONS && !neighbor->late)
		deadline = ant_sooner(deadline, late_at(&neighbor->heard));
	if (!is_watched(engine, neighbor))
		return deadline;
	deadline = ant_sooner(deadline, suspect_at(engine, &neighbor->heard));
	return ant_sooner(deadline, ant_echo_deadline(engine, neighbor));
}

/*
 * Whether the neighbour is heard but acknowledges no updates. That happens when small packets pass
 * and large ones do not, and it leaves the neighbour's tables out of date. Rule N5.
 */
static bool is_stuck(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	return neighbor->channel.waiting_since && !ant_neighbor_is_restarting(neighbor) &&
	       !ant_within(engine, neighbor->channel.waiting_since,
			   STUCK_HOLD_TIMES *
				   MAX(ant_hold_time(engine), neighbor->heard.hold_time));
}

/* Data that still arrives shows that the hellos are merely being dropped beside it. */
static void watch_data(const struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_evidence *heard = &neighbor->heard;
	struct ant_counts counts;

	if (!is_watched(engine, neighbor) || engine->now >= neighbor->probing_until ||
	    ant_within(engine, heard->packet, heard->interval) ||
	    !ant_delivery_received(engine, &neighbor->gauge, &neighbor->address, &counts))
		return;
	if (heard->data_counted > heard->packet && counts.packets > heard->data_packets) {
		heard->data = heard->data_counted;
		neighbor->echo.tries = 0;
	}
	heard->data_packets = counts.packets;
	heard->data_counted = engine->now;
}

void ant_liveness_check(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	/*
	 * This router has stood still. If the neighbour shares its machine it has stood still too,
	 * so it gets another hold time. Rule N4.
	 */
	if (engine->now - ant_neighbor_expiry(neighbor) > OVERSLEPT &&
	    ant_neighbor_is_up(neighbor) && !ant_neighbor_is_restarting(neighbor)) {
		hear(neighbor, engine->now);
		if (neighbor->sent_flags & ANT_FLAG_BEACONS)
			neighbor->heard.beacon = engine->now;
	}
	/* Only now is it certain that no routine packet waits unread. */
	neighbor->late = engine->now >= late_at(&neighbor->heard);
	ant_beacon_check(engine, neighbor);
	watch_data(engine, neighbor);
	if (engine->now >= ant_neighbor_expiry(neighbor))
		ant_neighbor_fail(engine, neighbor, 0.5, "hold time expired");
	else if (is_stuck(engine, neighbor))
		ant_neighbor_fail(engine, neighbor, 1,
				  "updates are not acknowledged: is the MTU under 1280?");
	else if (!is_watched(engine, neighbor))
		return;
	else if (engine->now >= suspect_at(engine, &neighbor->heard))
		set_state(engine, neighbor, ANT_NEIGHBOR_SILENT, "silent");
	else if (!ant_echo_check(engine, neighbor))
		set_state(engine, neighbor, ANT_NEIGHBOR_SILENT, "silent, and answers no echo");
}
