// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether an uplink works, for one family.
 *
 *             pings are lost           0.4 s without a sign of life
 *   LOSSY <-------------------- UP <--------------------------------> SUSPECT
 *     |                         ^ ^                                      |
 *     +-------------------------+ |                                      | 2 s, or no route
 *       a probation without loss  |                 a sign of life       v
 *                                 +---- RETURNING <-------------------- DOWN
 *                         a probation
 *
 * A suspicion costs little: it only sends new flows elsewhere, and ends with the next answer. Flows
 * leave an uplink that is down, which mostly breaks them. A probation doubles with each relapse.
 */
#include <zebra.h>

#include "antd/engine/uplink/internal.h"

/* These waits come on top of the time that an answer is allowed for its round trip. */
#define SUSPECT_AFTER (250 * ANT_MS)
#define DOWN_AFTER (1800 * ANT_MS)
#define LEAST_UNANSWERED 3
#define FIRST_PROBATION (5 * ANT_SECOND)
#define LONGEST_PROBATION (160 * ANT_SECOND)
#define RELAPSE_MEMORY (600 * ANT_SECOND)
/*
 * So many TCP segments within this span are a sign of life. Servers that no longer hear this router
 * still retransmit, but they send fewer.
 */
#define MANY_SEGMENTS 20
#define SIGNS_SPAN (250 * ANT_MS)

/* An uplink that carries data is alive, whatever has become of the addresses that are pinged. */
static void look_for_signs(const struct ant_engine *engine, struct ant_uplink *uplink,
			   enum ant_family family)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;
	struct ant_access *access = &uplink->access[family];
	struct ant_signs signs;
	bool alive;

	if (!callbacks->read_signs ||
	    !callbacks->read_signs(engine->options.arg, uplink->id, family, &signs))
		return;
	alive = signs.proofs > access->signs.proofs ||
		signs.segments >= access->signs.segments + MANY_SEGMENTS;
	/*
	 * Data counts as an answer only where pings are expected to be answered. Otherwise the end
	 * of that data would pass for a failure.
	 */
	if (alive && access->signs_read && access->asked &&
	    (access->heard || uplink->config.must_answer[family]) &&
	    !(access->dead && uplink->config.tracked[family])) {
		access->heard = engine->now;
		access->asked = access->unanswered = 0;
	}
	if (alive || !ant_within(engine, access->signs_read, SIGNS_SPAN)) {
		access->signs = signs;
		access->signs_read = engine->now;
	}
}

static void fail(const struct ant_engine *engine, struct ant_access *access, bool *flag)
{
	bool relapse = ant_within(engine, access->failed, RELAPSE_MEMORY);

	if (!access->dead && !access->lossy) {
		access->probation = ant_back_off(relapse ? access->probation : 0, FIRST_PROBATION,
						 LONGEST_PROBATION);
		access->failed = engine->now;
	}
	*flag = true;
	access->well_since = 0;
}

const char *ant_uplink_state_name(enum ant_uplink_state state)
{
	static const char *const names[] = { "up", "lossy", "returning", "suspect", "down" };

	return names[state];
}

static void set_state(struct ant_access *access, enum ant_uplink_state state, const char *reason)
{
	access->state = state;
	access->reason = reason;
}

static const char *why_silent(const struct ant_uplink *uplink, enum ant_family family)
{
	return uplink->config.tracked[family] ? "the tracked addresses are silent"
					      : "the provider's gateway is silent";
}

static void name_state(struct ant_access *access)
{
	if (access->dead)
		set_state(access, ANT_UPLINK_RETURNING, "it answers again, and is on probation");
	else if (access->lossy)
		set_state(access, ANT_UPLINK_LOSSY,
			  access->well_since ? "it lost packets, and is on probation"
					     : "it loses packets");
	else
		set_state(access, ANT_UPLINK_UP,
			  access->heard ? "it answers" : "it has not answered yet");
}

void ant_access_judge(struct ant_engine *engine, struct ant_uplink *uplink, enum ant_family family)
{
	struct ant_access *access = &uplink->access[family];
	ant_time_t overdue = -1;

	if (!uplink->config.routed[family]) {
		if (access->heard)
			fail(engine, access, &access->dead);
		access->asked = access->unanswered = access->probed = 0;
		set_state(access, ANT_UPLINK_DOWN, "it has no carrier or no default route");
		return;
	}
	look_for_signs(engine, uplink, family);
	if (access->unanswered >= LEAST_UNANSWERED &&
	    (access->heard || uplink->config.must_answer[family]))
		overdue = engine->now - access->asked - ant_probe_patience(engine, uplink, family);

	if (overdue > DOWN_AFTER || (access->dead && overdue > SUSPECT_AFTER))
		fail(engine, access, &access->dead);
	if (access->dead && !access->well_since && (!access->probed || access->asked)) {
		set_state(access, ANT_UPLINK_DOWN, why_silent(uplink, family));
		return;
	}
	if (overdue > SUSPECT_AFTER) {
		set_state(access, ANT_UPLINK_SUSPECT, why_silent(uplink, family));
		return;
	}

	if (ant_probes_show_loss(engine, uplink, family))
		fail(engine, access, &access->lossy);
	else if (access->dead || access->suspicion <= 0)
		access->well_since = access->well_since ?: engine->now;
	if (access->well_since && engine->now - access->well_since >= access->probation)
		access->dead = access->lossy = false;
	name_state(access);
}
