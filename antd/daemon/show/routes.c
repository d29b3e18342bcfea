// SPDX-License-Identifier: GPL-2.0-or-later
/* Routes and pheromones. */
#include <zebra.h>

#include "antd/daemon/driver.h"
#include "antd/daemon/show/show.h"

#include "antd/daemon/show/routes_clippy.c" /* NOLINT(bugprone-suspicious-include) */

static const struct antd_column route_columns[] = {
	{ "Prefix", "prefix", 24 },
	{ "Status", "status", 11 },
	{ "Metric", "metric", 6, ANTD_COUNT },
	{ "Destination", "destination", 20 },
	{},
};

static const struct antd_column next_hop_columns[] = {
	{ "Next hop", "routerId", 15 },
	{ "Interface", "interface", 15 },
	{ "Share %", "sharePercent", 7, ANTD_DECIMAL },
	{},
};

static const struct antd_column destination_columns[] = {
	{ "Destination", "destination", 20 },
	{ "Traffic", "trafficBps", 7, ANTD_RATE },
	{},
};

static const struct antd_column hop_columns[] = {
	{ "Neighbor", "routerId", 15 },
	{ "Interface", "interface", 15 },
	{ "Pheromone", "pheromone", 9, ANTD_DECIMAL },
	{ "Weight", "weight", 6, ANTD_COUNT },
	{ "Price ms", "priceMs", 9, ANTD_DECIMAL },
	{ "Reason", "reason" },
	{},
};

static const struct antd_table route_table = { route_columns, "nextHops", next_hop_columns };

static int compare_prefixes(const struct prefix_ipv6 *a, const struct prefix_ipv6 *b)
{
	int order = memcmp(&a->prefix, &b->prefix,
			   a->family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN);

	if (a->family != b->family)
		return numcmp(a->family, b->family);
	return order ? order : numcmp(a->prefixlen, b->prefixlen);
}

static int compare_breathing(const void *a, const void *b)
{
	static uint16_t calls;

	if (!++calls)
		antd_driver_breathe(0);
	return compare_prefixes(a, b);
}

/* A darr of copies, for the table changes while a long listing breathes. */
static struct prefix_ipv6 *sorted_prefixes(struct ant_engine *engine)
{
	struct prefix_ipv6 *sorted = NULL;
	struct ant_prefix *prefix;

	frr_each (ant_prefix_table, &engine->prefixes, prefix)
		memcpy(darr_append(sorted), &prefix->prefix, sizeof(*sorted));
	if (sorted)
		qsort(sorted, darr_len(sorted), sizeof(*sorted), compare_breathing);
	return sorted;
}

/* The engine remembers a withdrawn prefix for a while. */
static bool is_visible(const struct ant_prefix *prefix)
{
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (!claim->withdrawn)
			return true;
	return prefix->route.kind != ANT_ROUTE_NONE;
}

static void print_detail(struct vty *vty, json_object *route)
{
	static const struct antd_table table = { hop_columns };
	json_object *origins = json_object_object_get(route, "origins");
	json_object *hops = json_object_object_get(route, "hops");

	vty_out(vty, "%s: %s, metric %s, tag %s\nOrigins:", antd_text(route, "prefix"),
		antd_text(route, "status"), antd_text(route, "metric"), antd_text(route, "tag"));
	for (size_t i = 0; i < json_object_array_length(origins); i++)
		vty_out(vty, " %s", json_object_get_string(json_object_array_get_idx(origins, i)));
	vty_out(vty, "\n");
	if (hops) {
		vty_out(vty, "Destination: %s\n", antd_text(route, "destination"));
		antd_table_print(vty, &table, hops);
	}
	vty_out(vty, "\n");
}

/* Streams the routes one at a time, so that a large table never exists as JSON. */
static void print_routes(struct vty *vty, struct antd_instance *instance,
			 const struct prefix_ipv6 *keys, bool detail, bool json)
{
	const struct prefix_ipv6 *key;
	const char *separator = "";

	darr_foreach_p (keys, key) {
		struct prefix wanted = {};
		const struct ant_prefix *prefix;
		json_object *route;

		antd_driver_breathe(0);
		memcpy(&wanted, key, sizeof(*key));
		prefix = ant_prefix_find(instance->engine, &wanted);
		if (!prefix || !is_visible(prefix))
			continue;

		route = antd_report_route(instance, prefix, detail);
		if (json)
			vty_out(vty, "%s\n%s", separator,
				json_object_to_json_string_ext(route,
							       JSON_C_TO_STRING_NOSLASHESCAPE));
		else if (detail)
			print_detail(vty, route);
		else
			antd_table_row(vty, &route_table, route);
		json_object_put(route);
		separator = ",";
	}
}

/* The given prefix, or else the route that covers the given address. NULL if there is none. */
static struct prefix_ipv6 *one_prefix(const struct ant_engine *engine, const char *text)
{
	const struct ant_prefix *prefix;
	struct prefix_ipv6 *keys = NULL;
	struct prefix wanted = {};

	str2prefix(text, &wanted);
	apply_mask(&wanted);
	prefix = ant_prefix_find(engine, &wanted);
	if (!prefix && !strchr(text, '/'))
		prefix = ant_prefix_match(engine, &wanted);
	if (prefix && is_visible(prefix))
		memcpy(darr_append(keys), &prefix->prefix, sizeof(*keys));
	return keys;
}

/* clang-format off */
DEFPY(show_ant_route, show_ant_route_cmd,
      "show ant-routing [vrf NAME] route [<A.B.C.D/M$prefix|X:X::X:X/M$prefix|A.B.C.D$address|X:X::X:X$address>] [detail$detail] [json$json]",
      ANTD_SHOW_STR
      "Routes and their next hops\n"
      "Only this IPv4 prefix\n"
      "Only this IPv6 prefix\n"
      "Only the route to this IPv4 address\n"
      "Only the route to this IPv6 address\n"
      "Explain each neighbor's weight\n"
      JSON_STR)
/* clang-format on */
{
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);
	const char *only = prefix_str ? prefix_str : address_str;
	struct prefix_ipv6 *keys;

	if (!instance)
		return CMD_SUCCESS;
	keys = only ? one_prefix(instance->engine, only) : sorted_prefixes(instance->engine);

	if (json)
		vty_out(vty, "{\"routes\":[");
	else if (only && !keys)
		vty_out(vty, "%% No route to %s\n", only);
	else if (!detail)
		antd_table_heading(vty, &route_table);
	print_routes(vty, instance, keys, detail, json);
	if (json)
		vty_out(vty, "\n]}\n");
	darr_free(keys);
	return CMD_SUCCESS;
}

/* clang-format off */
DEFPY(show_ant_pheromone, show_ant_pheromone_cmd,
      "show ant-routing [vrf NAME] pheromone [A.B.C.D$router] [json$json]",
      ANTD_SHOW_STR
      "Pheromone and weight of each neighbor, for each destination\n"
      "Only towards this router id\n"
      JSON_STR)
/* clang-format on */
{
	static const struct antd_table table = { destination_columns, "hops", hop_columns };
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);

	if (!instance)
		return CMD_SUCCESS;
	return antd_show_rows(vty, antd_report_destinations(instance, ntohl(router.s_addr)), &table,
			      "destinations", json);
}

void antd_show_routes_init(void)
{
	install_element(VIEW_NODE, &show_ant_route_cmd);
	install_element(VIEW_NODE, &show_ant_pheromone_cmd);
}
