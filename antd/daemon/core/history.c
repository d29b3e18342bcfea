// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/printfrr.h"

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/history.h"

DEFINE_MTYPE_STATIC(ANTD, EVENT_TEXT, "Ant routing event");

static void write_to_log(const struct antd_instance *instance, const struct ant_record *record)
{
	if (record->kind == ANT_RECORD_WARNING)
		flog_warn(EC_ANT_HEALTH, "VRF %s: %s", instance->vrf_name, record->text);
	else
		zlog_notice("VRF %s: %s", instance->vrf_name, record->text);
}

static time_t wall_time(ant_time_t then)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	return (now.tv_sec * ANT_SECOND + now.tv_usec - (antd_now() - then)) / ANT_SECOND;
}

void antd_history_add(struct antd_instance *instance, const struct ant_record *record)
{
	struct antd_event event = {
		.number = ++instance->event_count,
		.time = wall_time(record->began),
		.kind = record->kind,
		.began = record->began,
		.text = XSTRDUP(MTYPE_EVENT_TEXT, record->text),
	};
	size_t place;

	write_to_log(instance, record);
	if (darr_len(instance->events) == ANTD_MOST_EVENTS) {
		XFREE(MTYPE_EVENT_TEXT, instance->events[0].text);
		darr_remove(instance->events, 0);
	}
	/*
	 * Events are kept in the order in which they began. That may not be the order in which they
	 * are reported, since some take longer to confirm.
	 */
	place = darr_len(instance->events);
	while (place && instance->events[place - 1].began > event.began)
		place--;
	*darr_insert(instance->events, place) = event;
}

void antd_history_addf(struct antd_instance *instance, enum ant_record_kind kind,
		       const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	text = vasprintfrr(MTYPE_TMP, format, arguments);
	va_end(arguments);
	antd_history_add(instance, &(struct ant_record){ kind, antd_now(), text });
	XFREE(MTYPE_TMP, text);
}

void antd_history_free(struct antd_instance *instance)
{
	struct antd_event *event;

	darr_foreach_p (instance->events, event)
		XFREE(MTYPE_EVENT_TEXT, event->text);
	darr_free(instance->events);
}
