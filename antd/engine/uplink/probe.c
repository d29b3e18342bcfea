// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pings through an uplink, and what their fate says of its loss.
 *
 * A missing answer proves little, for many hosts limit the rate of theirs. So once one is missing,
 * pings leave in bursts. A limit cuts off the end of a burst, and so does a full queue. Only loss
 * on the way leaves a hole, which is a missing answer before one that came:
 *
 *   answered  . . x   says nothing          x . .   one hole in two trials
 *
 * Holes and answers are summed as Page's CUSUM does (1954), for 10% of loss against 1%.
 */
#include <zebra.h>

#include "antd/engine/uplink/internal.h"

#define BURST 3
/*
 * Logarithms of odds: what a hole adds to the suspicion, what an answer takes from it, and the sum
 * at which the uplink counts as lossy.
 */
#define HOLE_ODDS 2.3
#define ANSWER_ODDS (-0.095)
#define CONVICTING_ODDS 8.0
#define LOSS_MEMORY 100.0 /* trials */
/* Bursts go on for so long after a missing answer. A target that is silent so long has stopped. */
#define DOUBT_TIME (3 * ANT_SECOND)
/* A target limits its answers if so many bursts in a row were cut short. */
#define LIMITED_BURSTS 5
/* Such a target, and one that has stopped, is asked this often while others answer. */
#define RARE_GAP ANT_SECOND
/* The longest silence between two answers that a target's rate limit would explain. */
#define LIMITED_SILENCE (1500 * ANT_MS)
/* An answer may come so much later than twice the last round trip. */
#define LATENESS (100 * ANT_MS)
#define UNKNOWN_RTT (300 * ANT_MS)
/*
 * The gap between pings on a metered uplink that is not in use. With ARP and neighbour discovery,
 * both families then cost about 25 MB a month.
 */
#define METERED_GAP (60 * ANT_SECOND)
/* An uplink that is less full than this builds no queue. */
#define CALM 0.5
#define USE_MEMORY (10 * ANT_SECOND)
#define PING_BYTES 70 /* on Ethernet, with IPv6 */

static bool is_of(const struct ant_uplink *uplink, size_t target, enum ant_family family)
{
	return ant_family_of(&uplink->config.targets[target]) == family;
}

static bool is_limited(const struct ant_engine *engine, const struct ant_target *target)
{
	return target->cut_short >= LIMITED_BURSTS &&
	       ant_within(engine, target->missed, USE_MEMORY);
}

static bool answers(const struct ant_engine *engine, const struct ant_target *target)
{
	return ant_within(engine, target->answered, DOUBT_TIME) && !is_limited(engine, target);
}

unsigned int ant_targets_answering(const struct ant_engine *engine, const struct ant_uplink *uplink,
				   enum ant_family family)
{
	unsigned int count = 0;

	for (size_t i = 0; i < uplink->config.target_count; i++)
		count += is_of(uplink, i, family) && answers(engine, &uplink->targets[i]);
	return count;
}

bool ant_probes_show_loss(const struct ant_engine *engine, const struct ant_uplink *uplink,
			  enum ant_family family)
{
	unsigned int holed = 0;

	for (size_t i = 0; i < uplink->config.target_count; i++)
		holed += is_of(uplink, i, family) &&
			 ant_within(engine, uplink->targets[i].holed, DOUBT_TIME);
	return uplink->access[family].suspicion >= CONVICTING_ODDS &&
	       holed >= MIN(ant_targets_answering(engine, uplink, family), 2U);
}

static ant_time_t usual_patience(const struct ant_uplink *uplink)
{
	return LATENESS +
	       2 * (uplink->rtt > 0 ? (ant_time_t)(uplink->rtt * ANT_SECOND) : UNKNOWN_RTT);
}

ant_time_t ant_probe_patience(const struct ant_engine *engine, const struct ant_uplink *uplink,
			      enum ant_family family)
{
	bool limited = false;

	for (size_t i = 0; i < uplink->config.target_count; i++)
		limited |= is_of(uplink, i, family) && uplink->targets[i].cut_short > 0 &&
			   is_limited(engine, &uplink->targets[i]);
	/* A gateway that limits its answers still returns boomerangs. */
	limited &= uplink->config.tracked[family] && !ant_targets_answering(engine, uplink, family);
	return usual_patience(uplink) + (limited ? LIMITED_SILENCE : 0);
}

/* Sending. */

static bool is_overdue(const struct ant_engine *engine, const struct ant_uplink *uplink,
		       const struct ant_access *access)
{
	return access->asked && !ant_within(engine, access->asked, usual_patience(uplink));
}

static bool is_in_doubt(const struct ant_engine *engine, const struct ant_uplink *uplink,
			enum ant_family family)
{
	for (size_t i = 0; i < uplink->config.target_count; i++)
		if (is_of(uplink, i, family) && answers(engine, &uplink->targets[i]) &&
		    ant_within(engine, uplink->targets[i].missed, DOUBT_TIME))
			return true;
	return false;
}

static bool is_loaded(const struct ant_uplink *uplink)
{
	return fmax(uplink->ways[ANT_UP].peak, uplink->ways[ANT_DOWN].peak) > ANT_LOADED_RATE;
}

static ant_time_t gap_of(const struct ant_engine *engine, const struct ant_uplink *uplink,
			 enum ant_family family)
{
	const struct ant_access *access = &uplink->access[family];

	if (!access->dead && is_overdue(engine, uplink, access) &&
	    (access->heard || uplink->config.must_answer[family]))
		return ANT_PROBE_GAP;
	if (uplink->config.metered && !access->keeps_flows &&
	    !ant_within(engine, access->needed, USE_MEMORY))
		return METERED_GAP;
	if (access->dead)
		return ANT_IDLE_PROBE_GAP;
	if (is_in_doubt(engine, uplink, family))
		return ANT_PROBE_GAP;
	if (!ant_targets_answering(engine, uplink, family) ||
	    (family == ANT_IPV6 && ant_targets_answering(engine, uplink, ANT_IPV4)))
		return ANT_IDLE_PROBE_GAP;
	if (is_loaded(uplink))
		return ANT_PROBE_GAP;
	return ant_within(engine, engine->uplinks->used, USE_MEMORY) ? 2 * ANT_PROBE_GAP
								     : ANT_IDLE_PROBE_GAP;
}

/* The one whose turn it is, or `target_count` if the family has none. */
static size_t next_target(const struct ant_engine *engine, const struct ant_uplink *uplink,
			  enum ant_family family)
{
	size_t next = uplink->config.target_count;
	ant_time_t earliest = ANT_NEVER;

	for (size_t i = 0; i < uplink->config.target_count; i++) {
		const struct ant_target *target = &uplink->targets[i];
		ant_time_t due = target->asked + (answers(engine, target) ? 0 : RARE_GAP);

		if (is_of(uplink, i, family) && due < earliest) {
			earliest = due;
			next = i;
		}
	}
	return next;
}

static void ping(struct ant_engine *engine, struct ant_uplink *uplink, struct ant_access *access,
		 size_t index)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	struct ant_target *target = &uplink->targets[index];
	struct ant_probe *probe = &access->probes[access->probe_count++ % ANT_PROBES];
	bool burst = ant_within(engine, target->missed, DOUBT_TIME) &&
		     ant_within(engine, target->answered, DOUBT_TIME) && !access->dead;

	*probe = (struct ant_probe){ ant_clock(engine), uplink->meter.last.tx_bytes, index,
				     burst ? BURST : 1 };
	target->asked = engine->now;
	for (int i = 0; i < probe->count && callbacks->ping; i++)
		callbacks->ping(engine->options.arg, uplink->id, &uplink->config.targets[index],
				probe->sent + i);
	uplink->pings.packets += probe->count;
}

ant_time_t ant_probe_send(struct ant_engine *engine, struct ant_uplink *uplink,
			  enum ant_family family)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	struct ant_access *access = &uplink->access[family];
	ant_time_t gap = gap_of(engine, uplink, family), step = MIN(gap, ANT_IDLE_PROBE_GAP);
	size_t index = next_target(engine, uplink, family);
	bool has_target = index < uplink->config.target_count;

	if (uplink->config.routed[family] &&
	    !ant_within(engine, access->probed, gap - ANT_PROBE_GAP / 2)) {
		/* A gateway that ignores pings still forwards a packet that is for this router. */
		if (!uplink->config.tracked[family] && callbacks->send_boomerang &&
		    (!has_target ||
		     uplink->targets[index].asked > uplink->targets[index].answered)) {
			callbacks->send_boomerang(engine->options.arg, uplink->id, NULL, family);
			uplink->pings.packets++;
		}
		if (has_target)
			ping(engine, uplink, access, index);
		uplink->pings.bytes = uplink->pings.packets * PING_BYTES;
		access->probed = engine->now;
		access->asked = access->asked ?: engine->now;
		access->unanswered++;
	}
	/*
	 * The time is rounded to a multiple of the step, so that all uplinks share their wake-ups.
	 */
	return (engine->now / step + 1) * step;
}

/* Answers. */

const struct ant_probe *ant_probe_hear(const struct ant_engine *engine, struct ant_uplink *uplink,
				       const struct ipaddr *from, ant_time_t stamp,
				       ant_time_t arrived)
{
	struct ant_access *access = &uplink->access[ant_family_of(from)];

	for (struct ant_probe *probe = access->probes; probe < access->probes + ANT_PROBES;
	     probe++) {
		struct ant_target *target = &uplink->targets[probe->target];
		bool first = !probe->answers;

		if (stamp < probe->sent || stamp >= probe->sent + probe->count ||
		    !ipaddr_is_same(from, &uplink->config.targets[probe->target]))
			continue;
		probe->answers |= 1 << (stamp - probe->sent);
		if (!first)
			return NULL;
		target->answered = access->heard = engine->now;
		access->asked = access->unanswered = 0;
		target->rtt = MAX(arrived - probe->sent, 0);
		/* A queue that stands for minutes must not pass for the delay. */
		ant_minimum_add(&target->least_rtt, target->rtt, engine->now,
				uplink->utilization < CALM || (uplink->config.shaped[ANT_UP] &&
							       uplink->config.shaped[ANT_DOWN]));
		return probe;
	}
	return NULL;
}

static void weigh(const struct ant_engine *engine, struct ant_access *access,
		  struct ant_target *target, const struct ant_probe *probe)
{
	bool holed = false;

	/* The last answer only vouches for the pings before it. */
	for (unsigned int answers = probe->answers; answers > 1; answers >>= 1) {
		bool lost = !(answers & 1);

		holed |= lost;
		access->suspicion += lost ? HOLE_ODDS : ANSWER_ODDS;
		ant_smooth(&access->loss, lost, 1, LOSS_MEMORY);
	}
	access->suspicion = fmin(fmax(access->suspicion, 0), CONVICTING_ODDS + HOLE_ODDS);
	if (holed) {
		target->holed = engine->now;
		target->cut_short = 0;
	} else if (probe->answers && !(probe->answers >> (probe->count - 1))) {
		target->cut_short++;
	}
}

void ant_probes_settle(const struct ant_engine *engine, struct ant_uplink *uplink,
		       enum ant_family family)
{
	struct ant_access *access = &uplink->access[family];

	for (; access->settled_count != access->probe_count; access->settled_count++) {
		const struct ant_probe *probe = &access->probes[access->settled_count % ANT_PROBES];
		struct ant_target *target = &uplink->targets[probe->target];

		if (ant_within(engine, probe->sent, 2 * target->rtt + LATENESS) &&
		    access->probe_count - access->settled_count < ANT_PROBES)
			break;
		if (!ant_within(engine, target->missed, USE_MEMORY))
			target->cut_short = 0;
		if (probe->answers != (1 << probe->count) - 1)
			target->missed = engine->now;
		/* What this router's own queue drops is no loss of the uplink's. */
		if (!ant_within(engine, uplink->meter.estimator.congested, ANT_SECOND))
			weigh(engine, access, target, probe);
	}
	if (!is_in_doubt(engine, uplink, family))
		access->suspicion = access->loss = 0;
}
