// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/interface.h"
#include "antd/daemon/faults.h"

static const struct {
	const char *name, *sysctl, *iptables;
} families[ANT_FAMILIES] = {
	[ANT_IPV4] = { "IPv4", "net.ipv4.conf.all.forwarding", "iptables" },
	[ANT_IPV6] = { "IPv6", "net.ipv6.conf.all.forwarding", "ip6tables" },
};

static void check_sysctls(const struct antd_instance *instance, enum ant_family family,
			  json_object *warnings)
{
	const struct ant_engine *engine = instance->engine;
	const struct antd_interface **stopped = NULL, **each;
	struct antd_interface **link;

	darr_foreach_p (instance->links, link)
		if (ant_link_stoppage(engine, ant_link_find(engine, (*link)->link_id), family) ==
		    ANT_STOPPED_BY_SYSCTL)
			darr_push(stopped, *link);

	if (stopped && (family == ANT_IPV6 || darr_len(stopped) == darr_len(instance->links)))
		json_array_string_addf(
			warnings,
			"%s forwarding is off, so other routers avoid this one: sysctl -w %s=1",
			families[family].name, families[family].sysctl);
	else
		darr_foreach_p (stopped, each)
			json_array_string_addf(
				warnings,
				"Interface %s: IPv4 forwarding is off, so the routers there avoid this one: sysctl -w net/ipv4/conf/%s/forwarding=1",
				(*each)->ifp->name, (*each)->ifp->name);
	darr_free(stopped);
}

static void check_firewall(const struct ant_engine *engine, enum ant_family family,
			   json_object *warnings)
{
	if (engine->checks->firewalls[family].state == ANT_FIREWALL_CLOSED)
		json_array_string_addf(
			warnings,
			"The firewall does not forward %s, so other routers avoid this one: accept traffic between its links, as with %s -P FORWARD ACCEPT (Docker sets that policy to drop)",
			families[family].name, families[family].iptables);
}

static void check_size(const struct ant_size_check *check, const char *name, const char *router,
		       json_object *warnings)
{
	if (check->failed && check->peer_mtu && check->peer_mtu < check->size)
		json_array_string_addf(
			warnings,
			"Interface %s: large packets to %s are lost, so the link is avoided: its MTU is %u, which is less than here; give both ends the same",
			name, router, check->peer_mtu);
	else if (check->failed)
		json_array_string_addf(
			warnings,
			"Interface %s: large packets to %s are lost, so the link is avoided: a switch or tunnel on the way does not carry %u bytes; mend that, or lower the MTU at both ends",
			name, router, check->size);
}

void antd_faults_warn(const struct antd_instance *instance, json_object *warnings,
		      json_object *states)
{
	ant_each_family (family) {
		check_sysctls(instance, family, warnings);
		check_firewall(instance->engine, family, warnings);
	}
	ant_each_neighbor (instance->engine, neighbor) {
		const char *name = antd_link_find(instance, neighbor->link->id)->ifp->name;
		struct antd_neighbor_text router = antd_neighbor_text(neighbor);

		check_size(&neighbor->checks->size, name, router.text, states);
		ant_each_family (family)
			if (neighbor->checks->transit[family].peer_stopped)
				json_array_string_addf(
					family == ANT_IPV4 ? states : warnings,
					"Interface %s: neighbor %s does not forward %s, and is avoided: its own warnings say whether a sysctl or its firewall is the cause",
					name, router.text, families[family].name);
	}
}
