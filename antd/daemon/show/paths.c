// SPDX-License-Identifier: GPL-2.0-or-later
/* Trace and topology, for which ants are sent out first. */
#include <zebra.h>

#include "antd/daemon/core/compat.h"
#include "antd/daemon/show/answer.h"
#include "antd/daemon/show/show.h"

#include "antd/daemon/show/paths_clippy.c" /* NOLINT(bugprone-suspicious-include) */

/*
 * This is long enough to ask 1,000 routers. Answers that come later are shown by the next command.
 */
#define LONGEST_WAIT (45 * ANT_SECOND)

static const struct antd_column path_columns[] = {
	{ "Share %", "sharePercent", ANTD_DECIMAL },
	{ "Ants", "count", ANTD_COUNT },
	{ "Age", "ageSeconds", ANTD_DURATION },
	{ "Total ms", "delayMs", ANTD_DECIMAL },
	{},
};

static const struct antd_column step_columns[] = {
	{ "Router", "routerId", ANTD_NAMED, "hostname" },
	{ "Delay ms", "delayMs", ANTD_DECIMAL },
	{},
};

static const struct antd_column link_columns[] = {
	{ "From", "from", ANTD_NAMED, "fromHostname" }, { "Interface", "interface" },
	{ "To", "to", ANTD_NAMED, "toHostname" },	{ "Capacity", "capacityBps", ANTD_RATE },
	{ "Load %", "loadPercent", ANTD_DECIMAL },	{ "Delay ms", "delayMs", ANTD_DECIMAL },
	{ "Queue ms", "queueDelayMs", ANTD_DECIMAL },	{ "Loss %", "lossPercent", ANTD_DECIMAL },
	{ "Age", "ageSeconds", ANTD_DURATION },		{},
};

static bool scouts_are_done(const struct antd_instance *instance, const struct antd_query *query)
{
	ant_time_t now = antd_now();

	return now - query->asked > LONGEST_WAIT ||
	       !ant_scouts_are_out(instance->engine, query->dest, now);
}

static int scout_and_answer(struct vty *vty, struct antd_instance *instance,
			    struct antd_query *query)
{
	query->asked = antd_now();
	query->is_ready = scouts_are_done;
	ant_engine_scout(instance->engine, query->dest, query->asked);
	antd_instance_schedule(instance);
	return antd_answer(vty, instance, query);
}

/* An address that no route covers may still be a router id. */
static ant_dest_id_t find_destination(const struct ant_engine *engine, const char *text)
{
	struct prefix address = {};
	ant_dest_id_t id;

	str2prefix(text, &address);
	id = ant_engine_lookup(engine, &address);
	return !id && address.family == AF_INET ? ntohl(address.u.prefix4.s_addr) : id;
}

static void print_trace(struct vty *vty, struct antd_instance *instance,
			const struct antd_query *query)
{
	static const struct antd_table table = { path_columns, "hops", step_columns };
	const struct ant_dest *dest = ant_dest_find(instance->engine, query->dest);
	static const struct antd_column destination = { "", "destination", ANTD_NAMED,
							"destinationName" };
	char text[ANTD_CELL_SIZE];
	json_object *trace;

	if (!dest || !dest->routed) {
		if (query->json)
			vty_json_empty(vty, NULL);
		else
			vty_out(vty, "%% No route to %s\n", query->address);
		return;
	}

	trace = antd_report_trace(instance, dest);
	if (query->json) {
		vty_json(vty, trace);
		return;
	}
	vty_out(vty, "Paths to %s, newest first\n", antd_cell(text, &destination, trace));
	antd_table_print(vty, &table, antd_json_get(trace, "paths"));
	json_object_put(trace);
}

/* clang-format off */
DEFPY(show_ant_trace, show_ant_trace_cmd,
      "show ant-routing [vrf NAME] trace <A.B.C.D|X:X::X:X>$address [json$json]",
      ANTD_SHOW_STR
      "The paths that ants took, with the delay of each hop\n"
      "IPv4 address or router id\n"
      "IPv6 address\n"
      JSON_STR)
/* clang-format on */
{
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);
	struct antd_query query = { .print = print_trace, .json = json };

	if (!instance)
		return CMD_SUCCESS;
	strlcpy(query.address, address_str, sizeof(query.address));
	query.dest = find_destination(instance->engine, address_str);
	if (ant_dest_find(instance->engine, query.dest))
		return scout_and_answer(vty, instance, &query);
	print_trace(vty, instance, &query);
	return CMD_SUCCESS;
}

/* In a label, dot gives a meaning to backslashes and to HTML's entities. */
static void print_node(struct vty *vty, json_object *node)
{
	json_object *hostname = antd_json_get(node, "hostname");

	vty_out(vty, "\t\"%s\" [label=\"", antd_text(node, "routerId"));
	for (const char *c = hostname ? json_object_get_string(hostname) : ""; *c; c++)
		vty_out(vty, "%s%c%s", *c == '"' || *c == '\\' ? "\\" : "", *c,
			*c == '&' ? "amp;" : "");
	vty_out(vty, "%s\\N\"];\n", hostname ? "\\n" : "");
}

static void print_graphviz(struct vty *vty, json_object *topology)
{
	json_object *nodes = antd_json_get(topology, "nodes");
	json_object *links = antd_json_get(topology, "links");

	vty_out(vty, "digraph ant_routing {\n");
	for (size_t i = 0; i < json_object_array_length(nodes); i++)
		print_node(vty, json_object_array_get_idx(nodes, i));
	for (size_t i = 0; i < json_object_array_length(links); i++) {
		json_object *link = json_object_array_get_idx(links, i);
		double load = json_object_get_double(antd_json_get(link, "loadPercent"));
		double delay = json_object_get_double(antd_json_get(link, "delayMs")) +
			       json_object_get_double(antd_json_get(link, "queueDelayMs"));

		vty_out(vty, "\t\"%s\" -> \"%s\" [label=\"%.0f%%, %.2f ms\", penwidth=%.1f];\n",
			antd_text(link, "from"), antd_text(link, "to"), load, delay,
			1 + MIN(load, 100.0) / 25);
	}
	vty_out(vty, "}\n");
}

static void print_topology(struct vty *vty, struct antd_instance *instance,
			   const struct antd_query *query)
{
	static const struct antd_table table = { link_columns };
	json_object *topology =
		query->netjson ? antd_report_netjson(instance) : antd_report_topology(instance);

	if (query->json) {
		vty_json(vty, topology);
		return;
	}
	if (query->graphviz)
		print_graphviz(vty, topology);
	else
		antd_table_print(vty, &table, antd_json_get(topology, "links"));
	json_object_put(topology);
}

/* clang-format off */
DEFPY(show_ant_topology, show_ant_topology_cmd,
      "show ant-routing [vrf NAME] topology [<json$json|netjson$netjson|graphviz$graphviz>]",
      ANTD_SHOW_STR
      "Every link of the network, with its capacity, load, delay and loss\n"
      JSON_STR
      "A NetworkGraph of NetJSON\n"
      "A graph for dot\n")
/* clang-format on */
{
	struct antd_query query = { .print = print_topology,
				    .json = json || netjson,
				    .graphviz = graphviz,
				    .netjson = netjson };
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, query.json);

	return instance ? scout_and_answer(vty, instance, &query) : CMD_SUCCESS;
}

void antd_show_paths_init(void)
{
	install_element(VIEW_NODE, &show_ant_trace_cmd);
	install_element(VIEW_NODE, &show_ant_topology_cmd);
}
