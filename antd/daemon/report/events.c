// SPDX-License-Identifier: GPL-2.0-or-later
/* The report of what has happened. */
#include <zebra.h>

#include "antd/daemon/core/history.h"
#include "antd/daemon/report/fields.h"

static const char *const kind_names[] = {
	[ANT_RECORD_NEIGHBOR] = "neighbor", [ANT_RECORD_CAPACITY] = "capacity",
	[ANT_RECORD_LOSS] = "loss",	    [ANT_RECORD_UPLINK] = "uplink",
	[ANT_RECORD_SHAPER] = "shaper",	    [ANT_RECORD_TRAFFIC] = "traffic",
	[ANT_RECORD_WARNING] = "warning",   [ANT_RECORD_WARNING_ENDED] = "warning",
	[ANT_RECORD_ROUTER] = "router",
};

json_object *antd_report_events(struct antd_instance *instance)
{
	json_object *events = json_object_new_array();
	const struct antd_event *event;

	darr_foreach_p (instance->events, event) {
		json_object *entry = antd_add_entry(events);
		char time[sizeof("2000-01-01T00:00:00Z")];
		struct tm utc;

		strftime(time, sizeof(time), "%FT%TZ", gmtime_r(&event->time, &utc));
		json_object_int_add(entry, "number", event->number);
		json_object_string_add(entry, "time", time);
		json_object_string_add(entry, "kind", kind_names[event->kind]);
		json_object_string_add(entry, "text", event->text);
	}
	return events;
}
