// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the caller what happened, and counts it. */
#include <zebra.h>

#include "antd/engine/internal.h"

static void emit(struct ant_engine *engine, const struct ant_event *event)
{
	if (engine->options.callbacks->event)
		engine->options.callbacks->event(engine->options.arg, event);
}

void ant_report(struct ant_engine *engine, enum ant_event_kind kind,
		const struct ant_neighbor *neighbor, const char *reason)
{
	emit(engine,
	     &(struct ant_event){ kind, neighbor ? neighbor->link->id : 0, neighbor, reason });
}

void ant_report_refusal(struct ant_engine *engine, struct ant_link *link, uint64_t *counter,
			const char *reason)
{
	(*counter)++;
	link->refusal = reason;
	link->refused = engine->now;
	emit(engine, &(struct ant_event){ ANT_EVENT_PACKET_REFUSED, link->id, NULL, reason });
}

void ant_report_limit(struct ant_engine *engine, const char *name)
{
	engine->stats.limits_reached++;
	ant_report(engine, ANT_EVENT_LIMIT_REACHED, NULL, name);
}

void ant_report_duplicate_id(struct ant_engine *engine, const char *reason)
{
	engine->stats.duplicate_ids++;
	ant_report(engine, ANT_EVENT_DUPLICATE_ID, NULL, reason);
}

void ant_engine_clear_statistics(struct ant_engine *engine)
{
	memset(&engine->stats, 0, sizeof(engine->stats));
}
