// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports on how traffic is shared out, and on the largest flows. */
#include <zebra.h>

#include <netdb.h>

#include "antd/daemon/report/fields.h"
#include "antd/daemon/sense/sampler.h"
#include "antd/daemon/steer/steer.h"

#define MOST_FLOWS 20
/* A smaller share is only the fading trace of a link that the flow has left. */
#define LEAST_SHARE 0.005

static const char *sharing_of(const struct ant_dest *dest)
{
	return dest->colony->spray.bonded ? "per packet" : "per flow";
}

static void add_realtime(json_object *entry, const struct antd_instance *instance,
			 const struct ant_dest *dest)
{
	const struct ant_neighbor *hop = dest->realtime ?: ant_realtime_hop(instance->engine, dest);

	if (!hop || !instance->datapath)
		return;
	json_object_string_add(entry, "realtimeInterface",
			       ifindex2ifname(hop->link->id, instance->vrf->vrf_id));
	antd_add_router(entry, "realtimeRouterId", "realtimeHostname", instance->engine,
			hop->router_id);
}

static void add_sharing(json_object *entry, const struct antd_instance *instance,
			const struct ant_dest *dest)
{
	const char *reason = dest->colony->spray.reason;

	if (ant_dest_is_set(dest->id))
		reason = "it has several origins";
	else if (!reason)
		reason = instance->settings.per_packet ? "spraying is not running"
						       : "load-sharing is per-flow";
	json_object_string_add(entry, "sharing", sharing_of(dest));
	if (ant_dest_is_set(dest->id) && antd_steer_obstacle(instance))
		json_object_string_addf(entry, "sharingReason", "%s, and fixed weights: %s", reason,
					antd_steer_obstacle(instance));
	else
		json_object_string_add(entry, "sharingReason", reason);
}

json_object *antd_report_sharing(struct antd_instance *instance)
{
	struct ant_dest **sorted = antd_sorted_dests(instance->engine), **dest;
	json_object *rows = json_object_new_array();

	darr_foreach_p (sorted, dest) {
		json_object *row;

		if ((*dest)->local || !(*dest)->routed)
			continue;
		row = antd_add_entry(rows);
		antd_add_destination(row, instance->engine, *dest, true);
		antd_add_whole(row, "trafficBps", (*dest)->traffic.rate);
		add_sharing(row, instance, *dest);
		add_realtime(row, instance, *dest);
	}
	darr_free(sorted);
	return rows;
}

static void add_end(json_object *row, const char *key, const char *port_key,
		    const struct prefix *address, uint16_t port)
{
	char text[INET6_ADDRSTRLEN];

	json_object_string_add(row, key,
			       inet_ntop(address->family, address->u.val, text, sizeof(text)));
	if (port)
		json_object_int_add(row, port_key, port);
}

static void add_flow(json_object *row, const struct antd_instance *instance,
		     const struct antd_large_flow *large)
{
	const struct antd_flow *flow = &large->flow;
	const struct ant_prefix *prefix = ant_prefix_match(instance->engine, &flow->destination);
	const struct protoent *protocol = getprotobynumber(flow->protocol);
	json_object *hops;

	add_end(row, "source", "sourcePort", &flow->source, flow->source_port);
	add_end(row, "destination", "destinationPort", &flow->destination, flow->destination_port);
	json_object_int_add(row, "protocol", flow->protocol);
	antd_add_text(row, "protocolName", protocol ? protocol->p_name : NULL);
	antd_add_whole(row, "rateBps", large->rate);
	if (prefix && prefix->sharing == ANT_SHARED && !antd_steer_obstacle(instance))
		json_object_string_add(row, "sharing", "held");
	else if (prefix)
		json_object_string_add(
			row, "sharing",
			sharing_of(ant_dest_find(instance->engine, prefix->route.dest)));
	hops = antd_add_array(row, "hops");
	for (size_t i = 0; i < ANTD_FLOW_LINKS; i++) {
		const struct antd_interface *link = antd_link_find(instance, large->links[i].id);
		json_object *hop;

		if (!link || large->links[i].rate < LEAST_SHARE * large->rate)
			continue;
		hop = antd_add_entry(hops);
		json_object_string_add(hop, "interface", link->ifp->name);
		antd_add_real(hop, "sharePercent",
			      ANTD_PERCENT * large->links[i].rate / large->rate);
	}
}

static int compare_rates(const void *first, const void *second)
{
	const struct antd_large_flow *const *a = first, *const *b = second;

	return numcmp((*b)->rate, (*a)->rate);
}

json_object *antd_report_flows(struct antd_instance *instance)
{
	const struct antd_large_flow *flows = antd_sampler_largest(instance)->flows;
	const struct antd_large_flow *sorted[ANTD_LARGEST_FLOWS];
	json_object *rows = json_object_new_array();
	size_t count = darr_len(flows);

	for (size_t i = 0; i < count; i++)
		sorted[i] = &flows[i];
	qsort(sorted, count, sizeof(*sorted), compare_rates);
	for (size_t i = 0; i < count && i < MOST_FLOWS; i++)
		add_flow(antd_add_entry(rows), instance, sorted[i]);
	return rows;
}
