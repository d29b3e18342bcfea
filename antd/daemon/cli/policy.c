// SPDX-License-Identifier: GPL-2.0-or-later
/* What a router announces and installs. */
#include <zebra.h>

#include "antd/daemon/cli/edit.h"

#include "antd/daemon/cli/policy_clippy.c" /* NOLINT(bugprone-suspicious-include) */

#define METRIC_STR "Among the origins of a prefix, the lowest metric wins\nMetric (default 0)\n"
#define ROUTE_MAP_STR "Filter the routes, and set their metric or tag\nName of the route-map\n"
#define REDISTRIBUTE_STR "Announce the routes of another source\n"

/* clang-format off */
DEFPY_YANG(ant_distance, ant_distance_cmd,
	   "[no] distance ![(1-255)$distance]",
	   NO_STR
	   "Administrative distance of the routes\n"
	   "Distance (default 105)\n")
/* clang-format on */
{
	return ant_cli_edit(vty, "./distance", no, distance_str);
}

/* clang-format off */
DEFPY_YANG(ant_network, ant_network_cmd,
	   "[no] <network$list|on-demand$list|summary-address$list> <A.B.C.D/M|X:X::X:X/M>$prefix",
	   NO_STR
	   "Announce a prefix, whether or not there is a route to it\n"
	   "Seek the routes of a range only when a packet needs one\n"
	   "Announce a prefix in place of this router's own prefixes within it\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n")
/* clang-format on */
{
	struct prefix masked = *prefix;
	char xpath[XPATH_MAXLEN];

	apply_mask(&masked);
	snprintfrr(xpath, sizeof(xpath), "./%s[.='%pFX']", list, &masked);
	return ant_cli_toggle(vty, xpath, no);
}

static int redistribute(struct vty *vty, bool no, const char *family, const char *protocol,
			const char *metric, const char *route_map)
{
	if (strmatch(protocol, "table-direct")) {
		vty_out(vty, "%% Only BGP can redistribute table-direct\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		ant_cli_queue(vty, "./metric", metric);
		ant_cli_queue(vty, "./route-map", route_map);
	}
	return nb_cli_apply_changes(vty, "./redistribute[family='%s'][protocol='%s']", family,
				    protocol);
}

/* clang-format off */
DEFPY_YANG(ant_redistribute, ant_redistribute_cmd,
	   "[no] redistribute " FRR_REDIST_STR_ANTD "$protocol [{metric (0-4294967295)|route-map RMAP_NAME$route_map}]",
	   NO_STR
	   REDISTRIBUTE_STR
	   FRR_REDIST_HELP_STR_ANTD
	   METRIC_STR
	   ROUTE_MAP_STR)
/* clang-format on */
{
	return redistribute(vty, no, "any", protocol, metric_str, route_map);
}

/* clang-format off */
DEFPY_YANG(ant_redistribute_ipv4, ant_redistribute_ipv4_cmd,
	   "[no] redistribute ipv4 " FRR_IP_REDIST_STR_ANTD "$protocol [{metric (0-4294967295)|route-map RMAP_NAME$route_map}]",
	   NO_STR
	   REDISTRIBUTE_STR
	   "IPv4\n"
	   FRR_IP_REDIST_HELP_STR_ANTD
	   METRIC_STR
	   ROUTE_MAP_STR)
/* clang-format on */
{
	return redistribute(vty, no, "ipv4", protocol, metric_str, route_map);
}

/* clang-format off */
DEFPY_YANG(ant_redistribute_ipv6, ant_redistribute_ipv6_cmd,
	   "[no] redistribute ipv6 " FRR_IP6_REDIST_STR_ANTD "$protocol [{metric (0-4294967295)|route-map RMAP_NAME$route_map}]",
	   NO_STR
	   REDISTRIBUTE_STR
	   "IPv6\n"
	   FRR_IP6_REDIST_HELP_STR_ANTD
	   METRIC_STR
	   ROUTE_MAP_STR)
/* clang-format on */
{
	return redistribute(vty, no, "ipv6", protocol, metric_str, route_map);
}

/* clang-format off */
DEFPY_YANG(ant_default_information, ant_default_information_cmd,
	   "[no] default-information originate [<ipv4$family|ipv6$family>] [{always$always|metric (0-4294967295)|route-map RMAP_NAME$route_map}]",
	   NO_STR
	   "The default route\n"
	   "Announce it while this router has one\n"
	   "Only for IPv4\n"
	   "Only for IPv6\n"
	   "Even while this router has none\n"
	   METRIC_STR
	   ROUTE_MAP_STR)
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		ant_cli_queue(vty, "./always", always ? "true" : NULL);
		ant_cli_queue(vty, "./metric", metric_str);
		ant_cli_queue(vty, "./route-map", route_map);
	}
	return nb_cli_apply_changes(vty, "./default-information[family='%s']",
				    family ? family : "any");
}

/* clang-format off */
DEFPY_YANG(ant_track, ant_track_cmd,
	   "[no] default-information track <A.B.C.D|X:X::X:X>$address",
	   NO_STR
	   "The default route\n"
	   "Announce it only while one of these addresses answers pings through the uplink\n"
	   "IPv4 address\n"
	   "IPv6 address\n")
/* clang-format on */
{
	char xpath[XPATH_MAXLEN];

	if (!no && !ant_cli_is_unicast(address)) {
		vty_out(vty, "%% Only a unicast address can be tracked\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	snprintfrr(xpath, sizeof(xpath), "./track[.='%pSU']", address);
	return ant_cli_toggle(vty, xpath, no);
}

/* clang-format off */
DEFPY_YANG(ant_distribute_list, ant_distribute_list_cmd,
	   "[no] distribute-list <ipv4$family|ipv6$family> prefix PREFIXLIST_NAME$name <in$direction|out$direction>",
	   NO_STR
	   "Filter prefixes\n"
	   "IPv4\n"
	   "IPv6\n"
	   "With a prefix-list\n"
	   "Name of the prefix-list\n"
	   "The routes that this router installs\n"
	   "The prefixes that this router originates\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ant_cli_queue(vty, "./prefix-list", name);
	return nb_cli_apply_changes(vty, "./distribute-list[family='%s'][direction='%s']", family,
				    direction);
}

static void write_option(struct vty *vty, const struct lyd_node *node, const char *name)
{
	if (yang_dnode_exists(node, name) && !yang_dnode_is_default(node, name))
		vty_out(vty, " %s %s", name, yang_dnode_get_string(node, "%s", name));
}

static void write_family(struct vty *vty, const struct lyd_node *node)
{
	const char *family = yang_dnode_get_string(node, "family");

	if (!strmatch(family, "any"))
		vty_out(vty, " %s", family);
}

static void write_redistribute(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, " redistribute");
	write_family(vty, node);
	vty_out(vty, " %s", yang_dnode_get_string(node, "protocol"));
	write_option(vty, node, "metric");
	write_option(vty, node, "route-map");
	vty_out(vty, "\n");
}

static void write_default_information(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, " default-information originate");
	write_family(vty, node);
	if (yang_dnode_get_bool(node, "always"))
		vty_out(vty, " always");
	write_option(vty, node, "metric");
	write_option(vty, node, "route-map");
	vty_out(vty, "\n");
}

static void write_track(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	ant_cli_write_leaf(vty, "default-information ", node);
}

static void write_distribute_list(struct vty *vty, const struct lyd_node *node, bool defaults)
{
	vty_out(vty, " distribute-list %s prefix %s %s\n", yang_dnode_get_string(node, "family"),
		yang_dnode_get_string(node, "prefix-list"),
		yang_dnode_get_string(node, "direction"));
}

void ant_cli_policy_init(void)
{
	install_element(ANT_NODE, &ant_distance_cmd);
	install_element(ANT_NODE, &ant_network_cmd);
	install_element(ANT_NODE, &ant_redistribute_cmd);
	install_element(ANT_NODE, &ant_redistribute_ipv4_cmd);
	install_element(ANT_NODE, &ant_redistribute_ipv6_cmd);
	install_element(ANT_NODE, &ant_default_information_cmd);
	install_element(ANT_NODE, &ant_track_cmd);
	install_element(ANT_NODE, &ant_distribute_list_cmd);

	ant_cli_writer(ANTD_INSTANCE_XPATH "/redistribute", write_redistribute);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/default-information", write_default_information);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/track", write_track);
	ant_cli_writer(ANTD_INSTANCE_XPATH "/distribute-list", write_distribute_list);
}
