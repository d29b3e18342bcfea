// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/instance.h"
#include "antd/daemon/zebra/flush.h"

DEFINE_MTYPE_STATIC(ANTD, FLUSH, "Ant routing route flush");

/*
 * zebra does not answer for a route that policy denies, or the removal of one that it did not use.
 */
#define ADDITION_PATIENCE (2 * ANT_SECOND)
#define REMOVAL_PATIENCE (100 * ANT_MS)
/* The wait is this long after zebra has answered for another route. */
#define PATIENCE_AT_WORK (250 * ANT_MS)

struct sent_route {
	struct prefix prefix;
	ant_time_t awaited_until;
};

struct antd_flush {
	/*
	 * The last route that was removed and the last that was added. `last` is for the flush
	 * under way, and `later` for the next one.
	 */
	struct sent_route last[2], later[2];
	bool asked;
	size_t queued;
	struct event *t_done;
};

static void on_done(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	struct antd_flush *flush = instance->flush;

	*flush = (struct antd_flush){ .last = { flush->later[0], flush->later[1] } };
	ant_engine_flushed(instance->engine, antd_now());
	antd_instance_schedule(instance);
}

static void review(struct antd_instance *instance)
{
	struct antd_flush *flush = instance->flush;
	ant_time_t until = MAX(flush->last[0].awaited_until, flush->last[1].awaited_until);
	ant_time_t wait = until - antd_now();

	if (!flush->asked || flush->queued)
		return;
	event_cancel(&flush->t_done);
	event_add_timer_msec(master, on_done, instance, MAX(wait, 0) / ANT_MS, &flush->t_done);
}

void antd_flush_begin(struct antd_instance *instance, size_t queued)
{
	instance->flush->asked = true;
	instance->flush->queued = queued;
	review(instance);
}

void antd_flush_route_sent(struct antd_instance *instance, const struct prefix *prefix, bool add)
{
	struct antd_flush *flush = instance->flush;
	struct sent_route sent = { *prefix,
				   antd_now() + (add ? ADDITION_PATIENCE : REMOVAL_PATIENCE) };

	/*
	 * A route that was queued after the flush began belongs to the next flush. Otherwise a
	 * stream of new routes could put this one off for ever.
	 */
	if (flush->asked && !flush->queued) {
		flush->later[add] = sent;
		return;
	}
	flush->last[add] = sent;
	if (flush->queued && !--flush->queued)
		review(instance);
}

void antd_flush_reordered(struct antd_instance *instance, size_t queued)
{
	if (instance->flush->queued)
		instance->flush->queued = queued;
}

static void take_answer(struct sent_route *sent, const struct prefix *prefix, ant_time_t now)
{
	if (prefix_same(&sent->prefix, prefix))
		sent->awaited_until = 0;
	else if (sent->awaited_until > now)
		sent->awaited_until = now + PATIENCE_AT_WORK;
}

void antd_flush_route_answered(struct antd_instance *instance, const struct prefix *prefix)
{
	ant_time_t now = antd_now();

	for (int add = 0; add < 2; add++) {
		take_answer(&instance->flush->last[add], prefix, now);
		take_answer(&instance->flush->later[add], prefix, now);
	}
	review(instance);
}

void antd_flush_start(struct antd_instance *instance)
{
	instance->flush = XCALLOC(MTYPE_FLUSH, sizeof(*instance->flush));
}

void antd_flush_stop(struct antd_instance *instance)
{
	event_cancel(&instance->flush->t_done);
	XFREE(MTYPE_FLUSH, instance->flush);
}
