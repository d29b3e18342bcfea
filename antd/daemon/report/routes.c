// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports on destinations and routes. */
#include <zebra.h>

#include "antd/wire/source.h"
#include "antd/daemon/report/fields.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/nexthop.h"
#include "antd/daemon/zebra/rival.h"
#include "antd/daemon/zebra/route.h"

static const char *const reach_names[] = {
	[ANT_UNREACHABLE] = "unreachable",
	[ANT_LAST_RESORT] = "last resort",
	[ANT_REACHABLE] = "reachable",
};

static void add_hops(json_object *entry, const struct antd_instance *instance,
		     const struct ant_dest *dest)
{
	const struct ant_engine *engine = instance->engine;
	json_object *hops = antd_add_array(entry, "hops");
	unsigned int total = 0;

	ant_each_neighbor (engine, neighbor)
		total += dest->hops[neighbor->slot].installed;
	ant_each_neighbor (engine, neighbor) {
		const struct ant_hop *hop = &dest->hops[neighbor->slot];
		json_object *item = antd_add_neighbor(hops, instance, neighbor);

		antd_add_real(item, "pheromone", dest->colony->hops[neighbor->slot].pheromone);
		json_object_int_add(item, "weight", hop->installed);
		antd_add_real(item, "sharePercent",
			      total ? ANTD_PERCENT * hop->installed / total : 0);
		antd_add_real(item, "priceMs", ANTD_IN_MS * ant_cost_via(engine, dest, neighbor));
		json_object_boolean_add(item, "safe", ant_hop_is_feasible(dest, hop));
		json_object_string_add(item, "reason", ant_hop_explain(engine, dest, neighbor));
	}
}

static void add_destination(json_object *entry, const struct antd_instance *instance,
			    const struct ant_dest *dest)
{
	struct ant_trip_times times;

	antd_add_destination(entry, instance->engine, dest, true);
	json_object_string_add(entry, "reach", reach_names[dest->advert.reach]);
	json_object_int_add(entry, "sequence", dest->advert.label.seqno);
	json_object_int_add(entry, "rank", dest->advert.label.rank);
	if (dest->advert.reach != ANT_UNREACHABLE)
		antd_add_real(entry, "distanceMs", ANTD_IN_MS * dest->advert.distance);
	if (ant_dest_trip_times(instance->engine, dest, &times)) {
		antd_add_real(entry, "tripMeanMs", ANTD_IN_MS * times.mean);
		antd_add_real(entry, "tripBestMs", ANTD_IN_MS * times.best);
	}
	antd_add_whole(entry, "trafficBps", dest->traffic.rate);
	json_object_int_add(entry, "prefixCount", dest->prefixes->count);
	add_hops(entry, instance, dest);
}

json_object *antd_report_destinations(struct antd_instance *instance, ant_dest_id_t id)
{
	struct ant_dest **sorted = antd_sorted_dests(instance->engine), **dest;
	json_object *destinations = json_object_new_array();

	darr_foreach_p (sorted, dest)
		if (!(*dest)->local && (!id || (*dest)->id == id))
			add_destination(antd_add_entry(destinations), instance, *dest);
	darr_free(sorted);
	return destinations;
}

static uint8_t weight_of(const struct antd_instance *instance, const struct ant_dest *dest,
			 const struct ant_neighbor *neighbor, const struct prefix *prefix)
{
	struct ant_next_hop hop = ant_next_hop_via(neighbor, dest->hops[neighbor->slot].installed);

	if (antd_capture_forbids(instance, prefix, hop.link_id))
		return 0;
	return antd_nexthop_carries(&hop, family2afi(prefix->family)) ? hop.weight : 0;
}

static void add_next_hops(json_object *hops, const struct antd_instance *instance,
			  const struct ant_dest *dest, const struct prefix *prefix)
{
	unsigned int total = 0;

	ant_each_neighbor (instance->engine, neighbor)
		total += weight_of(instance, dest, neighbor, prefix);
	ant_each_neighbor (instance->engine, neighbor) {
		uint8_t weight = weight_of(instance, dest, neighbor, prefix);
		json_object *hop;

		if (!weight)
			continue;
		hop = antd_add_neighbor(hops, instance, neighbor);
		json_object_int_add(hop, "weight", weight);
		antd_add_real(hop, "sharePercent", ANTD_PERCENT * weight / total);
	}
}

/* Returns the claim of this router, if it has one. */
static const struct ant_claim *add_origins(json_object *route, const struct ant_prefix *prefix)
{
	json_object *origins = antd_add_array(route, "origins");
	const struct ant_claim *own = NULL;

	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next) {
		if (claim->withdrawn)
			continue;
		json_object_array_add(origins, antd_new_name(claim->origin->id));
		if (claim->origin->local)
			own = claim;
	}
	return own;
}

static const char *status_of(const struct antd_instance *instance, const struct ant_prefix *prefix,
			     bool local, bool has_next_hops)
{
	if (prefix->route.kind == ANT_ROUTE_REJECT)
		return "held";
	if (prefix->route.kind == ANT_ROUTE_NONE)
		return local ? "local" : "unreachable";
	if (!antd_routes_admit(instance, &prefix->prefix))
		return "filtered";
	if (has_next_hops)
		return antd_rivals_override(instance, &prefix->prefix) ? "overridden" : "installed";
	ant_each_neighbor (instance->engine, neighbor)
		if (antd_capture_forbids(instance, &prefix->prefix, neighbor->link->id))
			return "captures a tunnel";
	return "no next hop";
}

/* The destination whose hops explain the route, or its absence. */
static const struct ant_dest *dest_of(const struct ant_engine *engine,
				      const struct ant_prefix *prefix)
{
	if (prefix->route.kind == ANT_ROUTE_VIA)
		return ant_dest_find(engine, prefix->route.dest);
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		if (!claim->withdrawn)
			return claim->origin;
	return NULL;
}

json_object *antd_report_route(struct antd_instance *instance, const struct ant_prefix *prefix,
			       bool detail)
{
	json_object *route = json_object_new_object(), *hops;
	const struct ant_claim *own;
	const struct ant_dest *dest;
	bool routed;

	if (ant_is_by_source(&prefix->prefix)) {
		struct prefix source = ant_source_of(&prefix->prefix);

		json_object_string_addf(route, "prefix", "::/0 from %pFX", &source);
	} else {
		json_object_string_addf(route, "prefix", "%pFX", &prefix->prefix);
	}
	own = add_origins(route, prefix);
	dest = dest_of(instance->engine, prefix);
	routed = dest && prefix->route.kind == ANT_ROUTE_VIA;
	hops = antd_add_array(route, "nextHops");
	if (routed) {
		antd_add_destination(route, instance->engine, dest, false);
		add_next_hops(hops, instance, dest, &prefix->prefix);
	}
	if (routed || own) {
		json_object_int_add(route, "metric",
				    routed ? prefix->route.metric : own->origination.metric);
		json_object_int_add(route, "tag",
				    routed ? prefix->route.tag : own->origination.tag);
	}
	json_object_string_add(route, "status",
			       status_of(instance, prefix, own, json_object_array_length(hops)));
	if (detail && dest && (routed || !own))
		add_hops(route, instance, dest);
	return route;
}

json_object *antd_report_origins(struct antd_instance *instance, const struct ant_prefix *prefix)
{
	json_object *row, *origins;
	size_t count = 0;

	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next)
		count += !claim->withdrawn;
	if (count < 2)
		return NULL;

	row = json_object_new_object();
	json_object_string_addf(row, "prefix", "%pFX", &prefix->prefix);
	origins = antd_add_array(row, "origins");
	for (const struct ant_claim *claim = prefix->claims; claim; claim = claim->next) {
		const char *status = claim->origin->routed ? "reachable" : "unreachable";
		json_object *origin;

		if (claim->withdrawn)
			continue;
		origin = antd_add_entry(origins);
		antd_add_router(origin, "routerId", "hostname", instance->engine,
				claim->origin->id);
		json_object_int_add(origin, "metric", claim->origination.metric);
		json_object_string_add(origin, "status", claim->origin->local ? "local" : status);
	}
	return row;
}
