// SPDX-License-Identifier: GPL-2.0-or-later
/* Routes and pheromones. */
#include <zebra.h>

#include "antd/daemon/core/compat.h"
#include "antd/daemon/show/answer.h"
#include "antd/daemon/show/show.h"

#include "antd/daemon/show/routes_clippy.c" /* NOLINT(bugprone-suspicious-include) */

#define PAGE_ROUTES 1000

static const struct antd_column route_columns[] = {
	{ "Prefix", "prefix" },
	{ "Status", "status" },
	{ "Metric", "metric", ANTD_COUNT },
	{ "Destination", "destination", ANTD_NAMED, "destinationName" },
	{},
};

static const struct antd_column next_hop_columns[] = {
	{ "Next hop", "routerId", ANTD_NAMED, "hostname" },
	{ "Interface", "interface" },
	{ "Share %", "sharePercent", ANTD_DECIMAL },
	{},
};

static const struct antd_column destination_columns[] = {
	{ "Destination", "destination", ANTD_NAMED, "destinationName" },
	{ "Traffic", "trafficBps", ANTD_RATE },
	{},
};

static const struct antd_column hop_columns[] = {
	{ "Neighbor", "routerId", ANTD_NAMED, "hostname" },
	{ "Interface", "interface" },
	{ "Pheromone", "pheromone", ANTD_DECIMAL },
	{ "Weight", "weight", ANTD_COUNT },
	{ "Share %", "sharePercent", ANTD_DECIMAL },
	{ "Price ms", "priceMs", ANTD_DECIMAL },
	{ "Reason", "reason" },
	{},
};

static const struct antd_column prefix_columns[] = {
	{ "Prefix", "prefix" },
	{},
};

static const struct antd_column origin_columns[] = {
	{ "Origin", "routerId", ANTD_NAMED, "hostname" },
	{ "Metric", "metric", ANTD_COUNT },
	{ "Status", "status" },
	{},
};

static const char legend[] =
	"Destination: a router, or a prefix and the routers that share it; those marked IPv6 avoid links without it\n"
	"Traffic:     bit/s that this router sends there\n"
	"Pheromone:   how strongly the ants favor this neighbor, from 0 to 1\n"
	"Weight:      what the kernel is given, and Share the part of the flows that follows from it\n"
	"Price:       delay to the destination through this neighbor, plus a charge for load\n"
	"Reason:      traffic moves to lower prices, and this says why a cheaper neighbor may still get none\n";

static const struct antd_table route_table = { route_columns, "nextHops", next_hop_columns };

/* The engine remembers a withdrawn prefix for a while. */
static bool is_visible(const struct ant_prefix *prefix)
{
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (!claim->withdrawn)
			return true;
	return prefix->route.kind != ANT_ROUTE_NONE;
}

static int compare_prefixes(const void *first, const void *second)
{
	const struct ant_prefix *const *a = first, *const *b = second;
	const struct prefix_ipv6 *x = (const void *)&(*a)->prefix, *y = (const void *)&(*b)->prefix;
	int order = memcmp(&x->prefix, &y->prefix,
			   x->family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN);

	if (x->family != y->family)
		return numcmp(x->family, y->family);
	return order ? order : numcmp(x->prefixlen, y->prefixlen);
}

/* A darr. */
static const struct ant_prefix **sorted_prefixes(struct ant_engine *engine)
{
	const struct ant_prefix **sorted = NULL;
	struct ant_prefix *prefix;

	frr_each (ant_prefix_table, &engine->prefixes->table, prefix)
		if (is_visible(prefix))
			darr_push(sorted, prefix);
	if (sorted)
		qsort(sorted, darr_len(sorted), sizeof(*sorted), compare_prefixes);
	return sorted;
}

static void print_detail(struct vty *vty, json_object *route)
{
	static const struct antd_table table = { hop_columns };
	json_object *origins = antd_json_get(route, "origins");
	json_object *hops = antd_json_get(route, "hops");
	char text[ANTD_CELL_SIZE];

	vty_out(vty, "%s: %s, metric %s, tag %s\nOrigins:", antd_text(route, "prefix"),
		antd_text(route, "status"), antd_text(route, "metric"), antd_text(route, "tag"));
	for (size_t i = 0; i < json_object_array_length(origins); i++)
		vty_out(vty, " %s", json_object_get_string(json_object_array_get_idx(origins, i)));
	vty_out(vty, "\n");
	if (hops) {
		vty_out(vty, "Destination: %s\n", antd_cell(text, destination_columns, route));
		antd_table_print(vty, &table, hops);
	}
	vty_out(vty, "\n");
}

static void print_json(struct vty *vty, json_object *route, bool first)
{
	vty_out(vty, "%s\n%s", first ? "" : ",",
		json_object_to_json_string_ext(route, JSON_C_TO_STRING_NOSLASHESCAPE));
}

/* A page at a time, so that a large table never exists as JSON. */
static void print_routes(struct vty *vty, struct antd_instance *instance,
			 const struct ant_prefix *const *prefixes, size_t count,
			 const struct antd_query *query)
{
	json_object *page = json_object_new_array();

	if (query->json)
		vty_out(vty, "{\"routes\":[");
	for (size_t i = 0; i < count; i++) {
		json_object *route = antd_report_route(instance, prefixes[i], query->detail);

		if (json_object_array_length(page) == PAGE_ROUTES) {
			antd_table_print(vty, &route_table, page);
			json_object_array_del_idx(page, 0, PAGE_ROUTES);
		}
		if (query->json)
			print_json(vty, route, i == 0);
		else if (query->detail)
			print_detail(vty, route);
		else
			json_object_array_add(page, json_object_get(route));
		json_object_put(route);
	}
	if (query->json)
		vty_out(vty, "\n]}\n");
	else if (!query->detail)
		antd_table_print(vty, &route_table, page);
	json_object_put(page);
}

static void print_all_routes(struct vty *vty, struct antd_instance *instance,
			     const struct antd_query *query)
{
	const struct ant_prefix **sorted = sorted_prefixes(instance->engine);

	print_routes(vty, instance, sorted, darr_len(sorted), query);
	darr_free(sorted);
}

/* The given prefix, or else the route that covers the given address. NULL if there is none. */
static const struct ant_prefix *one_prefix(const struct ant_engine *engine, const char *text)
{
	const struct ant_prefix *prefix;
	struct prefix wanted = {};

	str2prefix(text, &wanted);
	apply_mask(&wanted);
	prefix = ant_prefix_find(engine, &wanted);
	if (!prefix && !strchr(text, '/'))
		prefix = ant_prefix_match(engine, &wanted);
	return prefix && is_visible(prefix) ? prefix : NULL;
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
	struct antd_query query = { .print = print_all_routes, .json = json, .detail = detail };
	const struct ant_prefix *found;

	if (!instance)
		return CMD_SUCCESS;
	if (!only)
		return antd_answer(vty, instance, &query);

	found = one_prefix(instance->engine, only);
	if (found || json)
		print_routes(vty, instance, &found, found ? 1 : 0, &query);
	else
		vty_out(vty, "%% No route to %s\n", only);
	return CMD_SUCCESS;
}

static void print_pheromones(struct vty *vty, struct antd_instance *instance,
			     const struct antd_query *query)
{
	static const struct antd_table table = { destination_columns, "hops", hop_columns };
	json_object *rows = antd_report_destinations(instance, query->dest);

	if (!query->json && query->dest && !json_object_array_length(rows)) {
		vty_out(vty, "%% No other router has the id %pI4\n",
			&(struct in_addr){ htonl(query->dest) });
		json_object_put(rows);
		return;
	}
	if (!query->json)
		vty_out(vty, "%s\n", legend);
	antd_show_rows(vty, rows, &table, "destinations", query->json);
}

static void print_shared(struct vty *vty, struct antd_instance *instance,
			 const struct antd_query *query)
{
	static const struct antd_table table = { prefix_columns, "origins", origin_columns };
	const struct ant_prefix **sorted = sorted_prefixes(instance->engine), **prefix;
	json_object *rows = json_object_new_array();

	darr_foreach_p (sorted, prefix) {
		json_object *row = antd_report_origins(instance, *prefix);

		if (row)
			json_object_array_add(rows, row);
	}
	darr_free(sorted);
	antd_show_rows(vty, rows, &table, "prefixes", query->json);
}

/* clang-format off */
DEFPY(show_ant_origins, show_ant_origins_cmd,
      "show ant-routing [vrf NAME] origins [json$json]",
      ANTD_SHOW_STR
      "Prefixes that several routers announce\n"
      JSON_STR)
/* clang-format on */
{
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);
	struct antd_query query = { .print = print_shared, .json = json };

	return instance ? antd_answer(vty, instance, &query) : CMD_SUCCESS;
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
	struct antd_instance *instance = antd_show_instance(vty, vrf, true, json);
	struct antd_query query = { .print = print_pheromones,
				    .dest = ntohl(router.s_addr),
				    .json = json };

	return instance ? antd_answer(vty, instance, &query) : CMD_SUCCESS;
}

void antd_show_routes_init(void)
{
	install_element(VIEW_NODE, &show_ant_route_cmd);
	install_element(VIEW_NODE, &show_ant_origins_cmd);
	install_element(VIEW_NODE, &show_ant_pheromone_cmd);
}
