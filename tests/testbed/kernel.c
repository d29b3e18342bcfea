// SPDX-License-Identifier: GPL-2.0-or-later
/* The routers' forwarding tables, and where they would take a packet. */
#include "tests/testbed/testbed.h"

#include "antd/engine/base/units.h"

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

/*
 * A route over a dead wire is followed too, since the wire may come back before the route has gone.
 */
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

/* Linux drops a route when the last of its hops loses its carrier. */
static const struct bed_group *live_group(const struct bed_router *router,
					  const struct ant_route *route)
{
	const struct bed_group *group =
		route->kind == ANT_ROUTE_VIA ? find_group(router, route->dest) : NULL;

	for (size_t i = 0; group && i < group->count; i++)
		if (router->bed->wires[group->hops[i].link_id - 1].carrier)
			return group;
	return NULL;
}

static bool contains(const struct prefix *outer, const struct prefix *inner)
{
	return outer->family == inner->family && prefix_match(outer, inner);
}

/* The hops of the longest match, or NULL if the packets end here. */
static const struct bed_group *look_up(const struct bed_router *router, const struct prefix *prefix)
{
	const struct bed_group *found = NULL;
	const struct bed_route *entry;
	const struct prefix *own;
	int length = -1;

	darr_foreach_p (router->routes, entry) {
		const struct bed_group *group;

		if (entry->prefix.prefixlen <= length || !contains(&entry->prefix, prefix))
			continue;
		group = live_group(router, &entry->route);
		if (group || entry->route.kind == ANT_ROUTE_REJECT || entry->route.backstop) {
			found = group;
			length = entry->prefix.prefixlen;
		}
	}
	darr_foreach_p (router->own, own)
		if (own->prefixlen > length && contains(own, prefix))
			return NULL;
	/* The daemon keeps the packets for a range of on-demand routes while it seeks. */
	return router->on_demand && length < BED_RANGE_BITS && prefix->prefixlen >= BED_RANGE_BITS
		       ? NULL
		       : found;
}

/* The same for the packets of a prefix, whatever route each router has for them. */
static bool carries_to(const struct testbed *bed, int from, int target, const struct prefix *prefix,
		       bool *visited)
{
	const struct bed_group *group = look_up(&bed->routers[from], prefix);

	visited[from] = true;
	for (size_t i = 0; group && i < group->count; i++) {
		int next = far_end(bed, from, &group->hops[i]);

		if (next == target ||
		    (!visited[next] && carries_to(bed, next, target, prefix, visited)))
			return true;
	}
	return false;
}

void bed_kernel_check(struct bed_router *router, const struct prefix *changed)
{
	struct testbed *bed = router->bed;
	const struct prefix *prefix;

	darr_foreach_p (bed->prefixes, prefix) {
		bool visited[BED_CROWD] = {};

		if ((changed && !contains(changed, prefix)) ||
		    !carries_to(bed, router->index, router->index, prefix, visited))
			continue;
		if (!bed->prefix_loops++)
			print_message("At %.6f s, the packets of %s loop through router %d\n",
				      ant_seconds(bed->now),
				      prefix2str(prefix, (char[PREFIX_STRLEN]){}, PREFIX_STRLEN),
				      router->index);
		bed->loops++;
	}
}

static void remember(struct testbed *bed, const struct prefix *prefix)
{
	const struct prefix *known;

	darr_foreach_p (bed->prefixes, known)
		if (prefix_same(known, prefix))
			return;
	darr_push(bed->prefixes, *prefix);
}

void bed_kernel_install(struct bed_router *router, const struct bed_group *group)
{
	struct bed_group *place = find_group(router, group->dest);
	bool visited[BED_CROWD] = {};

	if (!place)
		place = darr_append(router->groups);
	*place = *group;
	for (size_t i = 0; i < group->count; i++)
		bed_trace(router, "reaches destination %" PRIu64 " by %d", group->dest,
			  far_end(router->bed, router->index, &group->hops[i]));
	router->bed->loops +=
		leads_to(router->bed, router->index, router->index, group->dest, visited);
	for (size_t i = 0; i < darr_len(router->routes); i++)
		if (router->routes[i].route.dest == group->dest)
			bed_kernel_check(router, &router->routes[i].prefix);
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

	bed_trace(router, "routes %pFX to destination %" PRIu64 "%s%s", prefix, route->dest,
		  route->kind == ANT_ROUTE_REJECT ? ", rejected" : "",
		  route->backstop ? ", with a backstop" : "");
	router->route_changes++;
	if (old)
		darr_remove(router->routes, old - router->routes);
	if (route->kind == ANT_ROUTE_VIA)
		assert_non_null(find_group(router, route->dest));
	if (route->kind != ANT_ROUTE_NONE || route->backstop)
		*darr_append(router->routes) = (struct bed_route){ *prefix, *route, false };
	remember(router->bed, prefix);
	bed_kernel_check(router, prefix);
}

void bed_kernel_sweep(struct bed_router *router)
{
	for (size_t i = darr_len(router->groups); i-- > 0;)
		if (router->groups[i].stale)
			darr_remove(router->groups, i);
	for (size_t i = darr_len(router->routes); i-- > 0;)
		if (router->routes[i].stale)
			darr_remove(router->routes, i);
	bed_kernel_check(router, NULL);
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

static bool has_origin_in_part(const struct testbed *bed, int from, const struct prefix *prefix)
{
	bool in_part[BED_CROWD] = {};

	mark_part(bed, from, AF_INET, in_part);
	for (int to = 0; to < bed->router_count; to++)
		if (in_part[to] && owns(&bed->routers[to], prefix))
			return true;
	return false;
}

/* An IPv6 prefix with no other way leads to a link without IPv6 and ends there, or is rejected. */
static bool has_no_dead_route(const struct testbed *bed, const struct bed_router *router)
{
	const struct bed_route *entry;

	darr_foreach_p (router->routes, entry) {
		if (entry->prefix.family == AF_INET6 && entry->route.kind == ANT_ROUTE_REJECT &&
		    has_origin_in_part(bed, router->index, &entry->prefix))
			continue;
		if (entry->prefix.prefixlen &&
		    !delivers(bed, router->index, &entry->prefix, AF_INET, 0))
			return false;
	}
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
