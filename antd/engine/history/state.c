// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells when a neighbour or an uplink comes, goes or is avoided. */
#include <zebra.h>

#include "antd/engine/history/internal.h"

/* By this time the traffic has moved, and a new neighbour has told its name. */
#define STATE_PATIENCE (1500 * ANT_MS)
/* Most silences end with the neighbour down, and one record is enough for both. */
#define SILENCE_PATIENCE (5 * ANT_SECOND)

enum state {
	UNTOLD,
	UP,
	DOWN,
	SILENT,
	UNHEARD,
	RESTARTING,
	DRAINING,
	LOSES_LARGE_PACKETS,
	DOES_NOT_FORWARD,
	DAMPED,
};

static const char *const state_texts[] = {
	[UP] = "neighbor is up",
	[SILENT] = "neighbor is silent",
	[UNHEARD] = "neighbor does not hear this router",
	[RESTARTING] = "neighbor is restarting, and still forwards",
	[DRAINING] = "link is draining",
	[LOSES_LARGE_PACKETS] = "link loses full-size packets, and is avoided",
	[DOES_NOT_FORWARD] = "neighbor does not forward, and is avoided",
	[DAMPED] = "neighbor is up, but is avoided because it flaps",
};

static enum state state_of(const struct ant_neighbor *neighbor)
{
	if (!neighbor)
		return DOWN;
	if (ant_neighbor_is_restarting(neighbor))
		return RESTARTING;
	if (ant_neighbor_is_suspect(neighbor))
		return neighbor->state == ANT_NEIGHBOR_SILENT ? SILENT : UNHEARD;
	if (ant_neighbor_says(neighbor, ANT_FLAG_DRAINING) || neighbor->link->config.draining)
		return DRAINING;
	if (neighbor->checks->size.failed)
		return LOSES_LARGE_PACKETS;
	if (neighbor->checks->transit[ANT_IPV4].peer_stopped)
		return DOES_NOT_FORWARD;
	return neighbor->damped ? DAMPED : UP;
}

static void follow_neighbor(struct ant_engine *engine, struct ant_subject *subject)
{
	enum state state = state_of(subject->neighbor);
	struct ant_trend *trend = &subject->state_trend;
	char times[32] = "";

	/* A lost session is never noise, whatever short silences there have been before. */
	if (subject->downs)
		trend->longest = 0;
	if (!ant_trend_follow(engine, trend, (int)state != subject->told_state || subject->downs,
			      state == SILENT || state == UNHEARD ? SILENCE_PATIENCE
								  : STATE_PATIENCE))
		return;
	if (subject->downs > 1)
		snprintf(times, sizeof(times), " %u times", subject->downs);
	if (state == DOWN)
		ant_record_add(engine, subject, ANT_RECORD_NEIGHBOR, trend,
			       "neighbor %s down%s (%s)", *times ? "went" : "is", times,
			       subject->down_reason);
	else if (subject->downs)
		ant_record_add(engine, subject, ANT_RECORD_NEIGHBOR, trend,
			       "neighbor went down%s (%s)%s%s", times, subject->down_reason,
			       state == UP ? "" : "; ",
			       state == UP ? ", and is up again" : state_texts[state]);
	else
		ant_record_add(engine, subject, ANT_RECORD_NEIGHBOR, trend, "%s",
			       state_texts[state]);
	subject->improved = state == UP;
	subject->told_state = state;
	subject->downs = 0;
}

/* A link that is failing seems to lose its capacity and its packets too. */
bool ant_review_neighbor_state(struct ant_engine *engine, struct ant_subject *subject)
{
	follow_neighbor(engine, subject);
	return subject->neighbor && !subject->state_trend.since &&
	       !ant_neighbor_is_suspect(subject->neighbor);
}

/* A suspicion is over within seconds, and an uplink on probation is not in use yet. */
static enum ant_uplink_state lasting_state(const struct ant_access *access)
{
	if (access->state == ANT_UPLINK_RETURNING || access->dead)
		return ANT_UPLINK_DOWN;
	if (access->state == ANT_UPLINK_SUSPECT)
		return access->lossy ? ANT_UPLINK_LOSSY : ANT_UPLINK_UP;
	return access->state;
}

static void tell_access(struct ant_engine *engine, struct ant_subject *subject,
			struct ant_trend *trend, const char *prefix,
			const struct ant_access *access)
{
	enum ant_uplink_state state = lasting_state(access);

	if (state == ANT_UPLINK_UP && access->heard)
		ant_record_add(engine, subject, ANT_RECORD_UPLINK, trend, "%s is up", prefix);
	else
		ant_record_add(engine, subject, ANT_RECORD_UPLINK, trend, "%s is %s (%s)", prefix,
			       ant_uplink_state_name(state), access->reason);
}

bool ant_review_uplink_state(struct ant_engine *engine, struct ant_subject *subject,
			     const struct ant_uplink *uplink)
{
	const struct ant_access *first = &uplink->access[ant_uplink_main_family(uplink)];
	bool has_ipv6 = uplink->config.general[ANT_IPV6] || uplink->config.routed[ANT_IPV6];
	const struct ant_access *ipv6 = has_ipv6 ? &uplink->access[ANT_IPV6] : first;
	/* One number for the states of both families, which is lower for better ones. */
	int state = 1 + lasting_state(first) * (ANT_UPLINK_DOWN + 1) + lasting_state(ipv6);

	/* An uplink changes its state only after a probation, so there is no noise to learn. */
	subject->state_trend.longest = 0;
	if (first->reason && ipv6->reason &&
	    ant_trend_follow(engine, &subject->state_trend, state != subject->told_state,
			     STATE_PATIENCE)) {
		tell_access(engine, subject, &subject->state_trend, "uplink", first);
		if (lasting_state(ipv6) != lasting_state(first))
			tell_access(engine, subject, NULL, "for IPv6 it", ipv6);
		subject->improved = state < subject->told_state || !subject->told_state;
		subject->told_state = state;
	}
	subject->suspect = first->state == ANT_UPLINK_SUSPECT;
	return first->state == ANT_UPLINK_UP && !subject->state_trend.since;
}
