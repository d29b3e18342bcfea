// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds when every neighbour's kernel has acted on what this router has said, as on a retraction or
 * a withdrawal. A round notes the last update that each neighbour is owed, waits for its
 * acknowledgement, and then allows time for the kernel. It sends nothing of its own, and all the
 * notices that were given before it began share it. (Compare RFC 8966, section 3.5.4.) Rule C4.
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* From an acknowledgement until the neighbour's kernel has followed. */
#define HEEDING_TIME (2 * ANT_SECOND)
#define USUAL_GRACE (60 * ANT_SECOND)

uint32_t ant_notice_give(struct ant_engine *engine)
{
	struct ant_notices *notices = &engine->trails->notices;

	notices->wanted = true;
	return notices->begun + 1;
}

bool ant_notice_is_heeded(const struct ant_engine *engine, uint32_t notice)
{
	return notice <= engine->trails->notices.heeded;
}

/* A neighbour that resumed may have missed the end of its last session. */
void ant_notice_restart(struct ant_neighbor *neighbor)
{
	neighbor->trails->notice_sent = false;
}

/*
 * A neighbour in a graceful restart keeps routes that it cannot change. Returns when that will be
 * over at the latest, or the present time for any other neighbour.
 */
static ant_time_t frozen_until(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	ant_time_t resuming = ant_hold_time(engine) + ANT_SETTLING_TIME;

	if (ant_neighbor_is_restarting(neighbor))
		return MAX(ant_neighbor_expiry(neighbor), engine->now) + resuming;
	if (ant_neighbor_says(neighbor, ANT_FLAGS_FROZEN))
		return engine->now + resuming;
	/*
	 * The neighbour has frozen its trails for a graceful restart. Its farewell, which gives the
	 * grace period, may have been lost.
	 */
	if (engine->self->hops[neighbor->slot].advert.frozen)
		return engine->now + USUAL_GRACE + resuming;
	return engine->now;
}

void ant_notice_drop_neighbor(struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	struct ant_notices *notices = &engine->trails->notices;
	ant_time_t until = frozen_until(engine, neighbor) + ant_reliance_time(engine);

	notices->unheard_until = MAX(notices->unheard_until, until);
}

static bool has_heard(const struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_neighbor_trails *state = neighbor->trails;
	const struct ant_channel *channel = &neighbor->channel;

	if (!state->notice_sent && !engine->events->news_is_waiting(neighbor)) {
		state->notice_sent = true;
		state->notice_update = channel->acked + darr_len(channel->window);
	}
	/* The routes of a graceful restart change only once it is over. */
	return state->notice_sent && channel->acked >= state->notice_update &&
	       !ant_neighbor_says(neighbor, ANT_FLAGS_FROZEN);
}

void ant_notices_review(struct ant_engine *engine)
{
	struct ant_notices *notices = &engine->trails->notices;
	bool heard = true;

	for (; darr_len(notices->due) && notices->due[0] <= engine->now; notices->heeded++)
		darr_remove(notices->due, 0);
	if (notices->begun == notices->heeded + darr_len(notices->due)) {
		/*
		 * No round begins before start-up is over, because until then retractions and this
		 * router's own log may be held back.
		 */
		if (!notices->wanted || engine->phase != ANT_SETTLED)
			return;
		notices->wanted = false;
		notices->begun++;
		ant_each_neighbor (engine, neighbor)
			ant_notice_restart(neighbor);
	}
	ant_each_neighbor (engine, neighbor)
		heard &= has_heard(engine, neighbor);
	if (heard)
		darr_push(notices->due, MAX(engine->now + HEEDING_TIME, notices->unheard_until));
}
