// SPDX-License-Identifier: GPL-2.0-or-later
/* How traffic is shared out, and the largest flows. */
#include <zebra.h>

#include "antd/daemon/show/show.h"

#include "antd/daemon/show/flows_clippy.c" /* NOLINT(bugprone-suspicious-include) */

static const struct antd_column sharing_columns[] = {
	{ "Destination", "destination", ANTD_NAMED, "destinationName" },
	{ "Traffic", "trafficBps", ANTD_RATE },
	{ "Real-time on", "realtimeInterface" },
	{ "To", "realtimeRouterId", ANTD_NAMED, "realtimeHostname" },
	{ "Sharing", "sharing" },
	{ "Because", "sharingReason" },
	{},
};

static const struct antd_column flow_columns[] = {
	{ "Source", "source" },
	{ "Port", "sourcePort", ANTD_COUNT },
	{ "Destination", "destination" },
	{ "Port", "destinationPort", ANTD_COUNT },
	{ "Protocol", "protocol", ANTD_BY_NAME, "protocolName" },
	{ "Rate", "rateBps", ANTD_RATE },
	{ "Sharing", "sharing" },
	{},
};

static const struct antd_column link_columns[] = {
	{ "Interface", "interface" },
	{ "Share %", "sharePercent", ANTD_DECIMAL },
	{},
};

/* clang-format off */
DEFPY(show_ant_sharing, show_ant_sharing_cmd,
      "show ant-routing [vrf NAME] load-sharing [json$json]",
      ANTD_SHOW_STR
      "Whether each destination's traffic is shared per flow or per packet, and why\n"
      JSON_STR)
/* clang-format on */
{
	static const struct antd_table table = { sharing_columns };
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);

	return instance ? antd_show_rows(vty, antd_report_sharing(instance), &table, "destinations",
					 json)
			: CMD_SUCCESS;
}

/* clang-format off */
DEFPY(show_ant_flows, show_ant_flows_cmd,
      "show ant-routing [vrf NAME] flows [json$json]",
      ANTD_SHOW_STR
      "The largest flows, and the links that they leave on\n"
      JSON_STR)
/* clang-format on */
{
	static const struct antd_table table = { flow_columns, "hops", link_columns };
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);

	return instance ? antd_show_rows(vty, antd_report_flows(instance), &table, "flows", json)
			: CMD_SUCCESS;
}

void antd_show_flows_init(void)
{
	install_element(VIEW_NODE, &show_ant_sharing_cmd);
	install_element(VIEW_NODE, &show_ant_flows_cmd);
}
