// SPDX-License-Identifier: GPL-2.0-or-later
/* What has happened. */
#include <zebra.h>

#include "antd/daemon/core/history.h"
#include "antd/daemon/show/show.h"

#include "antd/daemon/show/events_clippy.c" /* NOLINT(bugprone-suspicious-include) */

/* clang-format off */
DEFPY(show_ant_events, show_ant_events_cmd,
      "show ant-routing [vrf NAME] events [json$json]",
      ANTD_SHOW_STR
      "What has happened to the links, and where the traffic went\n"
      JSON_STR)
/* clang-format on */
{
	struct antd_instance *instance = antd_show_instance(vty, vrf, false, json);
	const struct antd_event *event;

	if (!instance)
		return CMD_SUCCESS;
	if (json)
		return antd_show_rows(vty, antd_report_events(instance), NULL, "events", true);
	darr_foreach_p (instance->events, event) {
		char time[sizeof("2000-01-01 00:00:00")];
		struct tm local;

		strftime(time, sizeof(time), "%F %T", localtime_r(&event->time, &local));
		vty_out(vty, "%s %s\n", time, event->text);
	}
	return CMD_SUCCESS;
}

void antd_show_events_init(void)
{
	install_element(VIEW_NODE, &show_ant_events_cmd);
}
