// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the caller what happened, and counts it. */
#include <zebra.h>

#include "antd/engine/base/internal.h"

DEFINE_MGROUP(ANT_ENGINE, "ant routing engine");

struct ant_name ant_link_name(const struct ant_engine *engine, uint32_t link_id)
{
	const struct ant_callbacks *callbacks = engine->options.callbacks;

	return ant_name_from(
		callbacks->name_link ? callbacks->name_link(engine->options.arg, link_id) : NULL);
}

void ant_notify(struct ant_engine *engine, const struct ant_event *event)
{
	engine->events->notice(engine, event);
	if (engine->options.callbacks->event)
		engine->options.callbacks->event(engine->options.arg, event);
}

void ant_notify_limit(struct ant_engine *engine, const char *name)
{
	engine->stats.limits_reached++;
	ant_notify(engine, &(struct ant_event){ ANT_EVENT_LIMIT_REACHED, .reason = name });
}

void ant_notify_duplicate_id(struct ant_engine *engine, const char *reason)
{
	engine->stats.duplicate_ids++;
	ant_notify(engine, &(struct ant_event){ ANT_EVENT_DUPLICATE_ID, .reason = reason });
}
