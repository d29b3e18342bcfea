// SPDX-License-Identifier: GPL-2.0-or-later
/* The summary, interfaces, neighbours, uplinks and statistics. */
#include <zebra.h>

#include "antd/daemon/core/compat.h"
#include "antd/daemon/show/show.h"

#include "antd/daemon/show/show_clippy.c" /* NOLINT(bugprone-suspicious-include) */

static const struct antd_column summary_lines[] = {
	{ "VRF", "vrf" },
	{ "Status", "status" },
	{ "Router id", "routerId", ANTD_NAMED, "hostname" },
	{ "Algorithm", "algorithm" },
	{ "Sharing", "loadSharing" },
	{ "Uptime", "uptimeSeconds", ANTD_DURATION },
	{ "Interfaces", "interfaceCount" },
	{ "Neighbors", "neighborCount" },
	{ "Routers", "routerCount" },
	{ "Prefixes", "prefixCount" },
	{},
};

static const struct antd_column shaper_columns[] = {
	{ "Shaper on", "interface" },	  { "To", "routerId", ANTD_NAMED, "hostname" },
	{ "Rate", "rateBps", ANTD_RATE }, { "Queue", "queue" },
	{ "Because", "reason" },	  {},
};

static const struct antd_column interface_columns[] = {
	{ "Interface", "name" },
	{ "Neighbors", "neighborCount", ANTD_COUNT },
	{ "Rate", "rateBps", ANTD_RATE },
	{ "From", "rateSource" },
	{ "Sent", "sentBps", ANTD_RATE },
	{ "Load %", "loadPercent", ANTD_DECIMAL },
	{ "Queue ms", "queueDelayMs", ANTD_DECIMAL },
	{ "Capacity", "capacityBps", ANTD_RATE },
	{ "From", "capacitySource" },
	{ "Loss %", "lossPercent", ANTD_DECIMAL },
	{ "From", "lossSource" },
	{ "Status", "status" },
	{ "Refusing", "lastRefusal" },
	{},
};

static const struct antd_column neighbor_columns[] = {
	{ "Router id", "routerId", ANTD_NAMED, "hostname" },
	{ "Interface", "interface" },
	{ "State", "state" },
	{ "Uptime", "uptimeSeconds", ANTD_DURATION },
	{ "RTT ms", "rttMs", ANTD_DECIMAL },
	{ "Loss %", "lossPercent", ANTD_DECIMAL },
	{ "From", "lossSource" },
	{ "Data lost %", "dataLossPercent", ANTD_DECIMAL },
	{ "Capacity", "capacityBps", ANTD_RATE },
	{ "From", "capacitySource" },
	{ "Load %", "loadPercent", ANTD_DECIMAL },
	{ "BFD", "bfd" },
	{ "Address", "address" },
	{},
};

static const struct antd_column uplink_columns[] = {
	{ "Interface", "name" },
	{ "State", "state" },
	{ "New flows %", "sharePercent", ANTD_DECIMAL },
	{ "RTT ms", "rttMs", ANTD_DECIMAL },
	{ "Loss %", "lossPercent", ANTD_DECIMAL },
	{ "Price ms", "priceMs", ANTD_DECIMAL },
	{ "IPv6", "ipv6.state" },
	{ "Because", "reason" },
	{},
};

static const struct antd_column direction_columns[] = {
	{ "Interface", "name" },
	{ "Down", "download.rateBps", ANTD_RATE },
	{ "Capacity", "download.capacityBps", ANTD_RATE },
	{ "Shaper", "download.shaperBps", ANTD_RATE },
	{ "Queue ms", "download.queueDelayMs", ANTD_DECIMAL },
	{ "Up", "sentBps", ANTD_RATE },
	{ "Capacity", "upload.capacityBps", ANTD_RATE },
	{ "Shaper", "upload.shaperBps", ANTD_RATE },
	{ "Queue ms", "upload.queueDelayMs", ANTD_DECIMAL },
	{},
};

#define COUNTER_LINE(field, key, title) { title, key },
/* clang-format off */
static const struct antd_column statistics_lines[] = {
	ANT_COUNTERS(COUNTER_LINE)
	ANTD_COUNTERS(COUNTER_LINE)
	{},
};
/* clang-format on */

struct antd_instance *antd_show_instance(struct vty *vty, const char *vrf_name, bool running,
					 bool json)
{
	const char *name = vrf_name ? vrf_name : VRF_DEFAULT_NAME;
	struct antd_instance *instance = antd_instance_find(name);

	if (instance && (instance->engine || !running))
		return instance;
	if (json)
		vty_json_empty(vty, NULL);
	else
		vty_out(vty, "%% ant-routing is not running in VRF %s: %s\n", name,
			instance ? instance->obstacle : "not configured");
	return NULL;
}

int antd_show_rows(struct vty *vty, json_object *rows, const struct antd_table *table,
		   const char *key, bool json)
{
	json_object *answer;

	if (!json) {
		antd_table_print(vty, table, rows);
		json_object_put(rows);
		return CMD_SUCCESS;
	}
	answer = json_object_new_object();
	json_object_object_add(answer, key, rows);
	return vty_json(vty, answer);
}

static int show_object(struct vty *vty, json_object *object, const struct antd_column *lines,
		       bool json)
{
	json_object *warnings = antd_json_get(object, "warnings");
	json_object *shapers = antd_json_get(object, "shapers");

	if (json)
		return vty_json(vty, object);
	antd_table_list(vty, lines, object);
	if (shapers && json_object_array_length(shapers)) {
		vty_out(vty, "\n");
		antd_table_print(vty, &(struct antd_table){ shaper_columns }, shapers);
	}
	for (size_t i = 0; warnings && i < json_object_array_length(warnings); i++)
		vty_out(vty, "Warning: %s\n",
			json_object_get_string(json_object_array_get_idx(warnings, i)));
	json_object_put(object);
	return CMD_SUCCESS;
}

/* True after saying that `name` is given, and is no interface of the VRF. */
static bool is_unknown(struct vty *vty, const struct antd_instance *instance, const char *name)
{
	struct vrf *vrf = vrf_lookup_by_name(instance->vrf_name);

	if (!name || (vrf && if_lookup_by_name_vrf(name, vrf)))
		return false;
	vty_out(vty, "%% No interface %s in VRF %s\n", name, instance->vrf_name);
	return true;
}

/* clang-format off */
DEFPY(show_ant, show_ant_cmd,
      "show ant-routing [vrf NAME] [json$json]",
      ANTD_SHOW_STR
      JSON_STR)
/* clang-format on */
{
	struct antd_instance *instance = antd_show_instance(vty, vrf, false, json);

	return instance ? show_object(vty, antd_report_summary(instance), summary_lines, json)
			: CMD_SUCCESS;
}

/* clang-format off */
DEFPY(show_ant_interface, show_ant_interface_cmd,
      "show ant-routing [vrf NAME] interface [IFNAME$name] [json$json]",
      ANTD_SHOW_STR
      "Interfaces, their load, and why they cannot work\n"
      "Only this interface\n"
      JSON_STR)
/* clang-format on */
{
	static const struct antd_table table = { interface_columns };
	struct antd_instance *instance = antd_show_instance(vty, vrf, false, json);

	if (!instance || (!json && is_unknown(vty, instance, name)))
		return CMD_SUCCESS;
	return antd_show_rows(vty, antd_report_interfaces(instance, name), &table, "interfaces",
			      json);
}

/* clang-format off */
DEFPY(show_ant_neighbor, show_ant_neighbor_cmd,
      "show ant-routing [vrf NAME] neighbor [IFNAME$name] [json$json]",
      ANTD_SHOW_STR
      "Neighbors, with delay, loss and load\n"
      "Only those on this interface\n"
      JSON_STR)
/* clang-format on */
{
	static const struct antd_table table = { neighbor_columns };
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);

	if (!instance || (!json && is_unknown(vty, instance, name)))
		return CMD_SUCCESS;
	return antd_show_rows(vty, antd_report_neighbors(instance, name), &table, "neighbors",
			      json);
}

/* clang-format off */
DEFPY(show_ant_uplink, show_ant_uplink_cmd,
      "show ant-routing [vrf NAME] uplink [json$json]",
      ANTD_SHOW_STR
      "The ways out of this router, with their states and both directions' loads\n"
      JSON_STR)
/* clang-format on */
{
	static const struct antd_table states = { uplink_columns }, loads = { direction_columns };
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);
	json_object *rows;

	if (!instance)
		return CMD_SUCCESS;
	rows = antd_report_uplinks(instance);
	if (!json) {
		antd_table_print(vty, &states, rows);
		vty_out(vty, "\n");
	}
	return antd_show_rows(vty, rows, &loads, "uplinks", json);
}

/* clang-format off */
DEFPY(show_ant_statistics, show_ant_statistics_cmd,
      "show ant-routing [vrf NAME] statistics [json$json]",
      ANTD_SHOW_STR
      "Counters\n"
      JSON_STR)
/* clang-format on */
{
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);

	return instance ? show_object(vty, antd_report_statistics(instance), statistics_lines, json)
			: CMD_SUCCESS;
}

void antd_show_init(void)
{
	install_element(VIEW_NODE, &show_ant_cmd);
	install_element(VIEW_NODE, &show_ant_interface_cmd);
	install_element(VIEW_NODE, &show_ant_neighbor_cmd);
	install_element(VIEW_NODE, &show_ant_uplink_cmd);
	install_element(VIEW_NODE, &show_ant_statistics_cmd);
	antd_show_routes_init();
	antd_show_flows_init();
	antd_show_paths_init();
	antd_show_events_init();
}
