// SPDX-License-Identifier: GPL-2.0-or-later
/* The routers' forwarding tables, and where they would take a packet. */
#include "tests/testbed/testbed.h"

static struct bed_group *find_group(const struct bed_router *router, ant_dest_id_t dest)
{
	for (size_t i = 0; i < darr_len(router->groups); i++)
		if (router->groups[i].dest == dest)
			return &router->groups[i];
	return NULL;
}

static int far_end(const struct testbed *bed, int router, const struct ant_next_hop *hop)
{
	const struct bed_wire *wire = &bed->wires[hop->link_id - 1];

	return wire->shared ? (int)hop->router_id - 1 : wire->ends[wire->ends[0] == router];
}

/* Dead wires count too: one may come back before its routes have gone. */
static bool leads_to(const struct testbed *bed, int from, int target, ant_dest_id_t dest,
		     bool *visited)
{
	const struct bed_group *group = find_group(&bed->routers[from], dest);

	visited[from] = true;
	for (size_t i = 0; group && i < group->count; i++) {
		int next = far_end(bed, from, &group->hops[i]);

		if (next == target ||
		    (!visited[next] && leads_to(bed, next, target, dest, visited)))
			return true;
	}
	return false;
}

/* The same for a prefix, whatever destination each router has it follow. */
static bool carries_to(const struct testbed *bed, int from, int target, const struct prefix *prefix,
		       bool *visited)
{
	const struct bed_route *route = bed_route(bed, from, *prefix);
	const struct bed_group *group = NULL;

	visited[from] = true;
	if (route && route->route.kind == ANT_ROUTE_VIA)
		group = find_group(&bed->routers[from], route->route.dest);
	for (size_t i = 0; group && i < group->count; i++) {
		int next = far_end(bed, from, &group->hops[i]);

		if (next == target ||
		    (!visited[next] && carries_to(bed, next, target, prefix, visited)))
			return true;
	}
	return false;
}

static void check_prefix(struct bed_router *router, const struct prefix *prefix)
{
	bool visited[BED_CROWD] = {};

	if (carries_to(router->bed, router->index, router->index, prefix, visited)) {
		router->bed->loops++;
		router->bed->prefix_loops++;
	}
}

void bed_kernel_install(struct bed_router *router, const struct bed_group *group)
{
	struct bed_group *place = find_group(router, group->dest);
	bool visited[BED_CROWD] = {};

	if (!place)
		place = darr_append(router->groups);
	*place = *group;
	router->bed->loops +=
		leads_to(router->bed, router->index, router->index, group->dest, visited);
	for (size_t i = 0; i < darr_len(router->routes); i++)
		if (router->routes[i].route.dest == group->dest)
			check_prefix(router, &router->routes[i].prefix);
}

const struct bed_route *bed_route(const struct testbed *bed, int index, struct prefix prefix)
{
	const struct bed_router *router = &bed->routers[index];

	for (size_t i = 0; i < darr_len(router->routes); i++)
		if (prefix_same(&router->routes[i].prefix, &prefix))
			return &router->routes[i];
	return NULL;
}

void bed_kernel_route(struct bed_router *router, const struct prefix *prefix,
		      const struct ant_route *route)
{
	const struct bed_route *old = bed_route(router->bed, router->index, *prefix);

	router->route_changes++;
	if (old)
		darr_remove(router->routes, old - router->routes);
	if (route->kind == ANT_ROUTE_VIA)
		assert_non_null(find_group(router, route->dest));
	if (route->kind != ANT_ROUTE_NONE)
		*darr_append(router->routes) = (struct bed_route){ *prefix, *route, false };
	check_prefix(router, prefix);
}

void bed_kernel_sweep(struct bed_router *router)
{
	for (size_t i = darr_len(router->groups); i-- > 0;)
		if (router->groups[i].stale)
			darr_remove(router->groups, i);
	for (size_t i = darr_len(router->routes); i-- > 0;)
		if (router->routes[i].stale)
			darr_remove(router->routes, i);
}

double bed_share(const struct testbed *bed, int router, ant_dest_id_t dest, int wire)
{
	const struct bed_group *group = find_group(&bed->routers[router], dest + 1);
	double total = 0, share = 0;

	for (size_t i = 0; group && i < group->count; i++) {
		total += group->hops[i].weight;
		share += (int)group->hops[i].link_id == wire + 1 ? group->hops[i].weight : 0;
	}
	return total > 0 ? share / total : 0;
}

static bool works(const struct bed_wire *wire, int family)
{
	return wire->carrier && wire->loss[0] < 1 && wire->loss[1] < 1 &&
	       (family == AF_INET || !wire->ipv4_only);
}

static bool owns(const struct bed_router *router, const struct prefix *prefix)
{
	for (size_t i = 0; i < darr_len(router->own); i++)
		if (prefix_same(&router->own[i], prefix))
			return router->engine || router->kept_state;
	return false;
}

bool bed_is_originated(const struct testbed *bed, struct prefix prefix)
{
	for (int i = 0; i < bed->router_count; i++)
		if (owns(&bed->routers[i], &prefix))
			return true;
	return false;
}

static bool delivers(const struct testbed *bed, int router, const struct prefix *prefix, int family,
		     int hops)
{
	const struct bed_route *route = bed_route(bed, router, *prefix);
	const struct bed_group *group = NULL;

	if (owns(&bed->routers[router], prefix))
		return true;
	if (route && route->route.kind == ANT_ROUTE_VIA)
		group = find_group(&bed->routers[router], route->route.dest);
	if (!group || !group->count || hops > bed->router_count)
		return false;
	for (size_t i = 0; i < group->count; i++)
		if (!works(&bed->wires[group->hops[i].link_id - 1], family) ||
		    bed->routers[far_end(bed, router, &group->hops[i])].deaf_to >> router & 1 ||
		    !delivers(bed, far_end(bed, router, &group->hops[i]), prefix, family, hops + 1))
			return false;
	return true;
}

bool bed_delivers(const struct testbed *bed, int router, struct prefix prefix)
{
	return delivers(bed, router, &prefix, prefix.family, 0);
}

static void mark_part(const struct testbed *bed, int router, int family, bool *in_part)
{
	if (in_part[router] || !bed->routers[router].engine)
		return;
	in_part[router] = true;
	for (const struct bed_wire *wire = bed->wires; wire < bed->wires + bed->wire_count; wire++)
		for (int other = 0; other < bed->router_count; other++)
			if (works(wire, family) && bed_joins(wire, router, other))
				mark_part(bed, other, family, in_part);
}

/* An IPv6 route with no other way does lead to a link without IPv6, and ends there. */
static bool has_no_dead_route(const struct testbed *bed, const struct bed_router *router)
{
	for (size_t i = 0; i < darr_len(router->routes); i++)
		if (router->routes[i].prefix.prefixlen &&
		    !delivers(bed, router->index, &router->routes[i].prefix, AF_INET, 0))
			return false;
	return true;
}

static bool reaches_its_part(const struct testbed *bed, int from, int family)
{
	bool in_part[BED_CROWD] = {};
	const struct prefix *own;

	mark_part(bed, from, family, in_part);
	for (int to = 0; to < bed->router_count; to++)
		darr_foreach_p (bed->routers[to].own, own)
			if (in_part[to] && own->family == family && !bed_delivers(bed, from, *own))
				return false;
	return true;
}

bool bed_converged(const struct testbed *bed)
{
	for (int from = 0; from < bed->router_count; from++)
		if (bed->routers[from].grace || !has_no_dead_route(bed, &bed->routers[from]) ||
		    !reaches_its_part(bed, from, AF_INET) || !reaches_its_part(bed, from, AF_INET6))
			return false;
	return true;
}
