// SPDX-License-Identifier: GPL-2.0-or-later
/* The routers and links in an OSPFv2 database (RFC 2328, 12.4.1 and 16.1), as ospfd shows it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/lsdb.h"

#define REFERENCE_BANDWIDTH 100e9 /* the bit/s of cost 1, by FRR's default */
/*
 * In OSPF it costs nothing to leave a shared segment. Here no cost may be 0, so leaving costs this
 * much and entering costs this much less.
 */
#define SEGMENT_EXIT_COST 0.5

/* One router's link to a neighbour or to a shared segment. */
struct claim {
	uint32_t router;
	char far[SIM_MAX_NAME + 1]; /* a router id, or the segment's designated router */
	bool to_segment;
	double cost;
};

struct router {
	uint32_t areas; /* in which it has an LSA */
	bool is_border;
	bool is_stale; /* its LSA claims what the others deny, so it has stopped renewing it */
};

struct reader {
	struct sim_draft *draft;
	struct sim_error *error;
	struct sim_lsdb lsdb;
	struct router routers[SIM_MAX_NODES];
	struct claim *claims;
	size_t count;
	uint32_t unchecked; /* segments of three or more whose network-LSA is not in the file */
};

static bool read_claim(struct reader *reader, uint32_t router, json_object *link)
{
	static const struct sim_range cost_range = { "tos0Metric", 0, 65535, true };
	const char *segment = sim_json_text(link, "designatedRouterAddress");
	const char *far = *segment ? segment : sim_json_text(link, "neighborRouterId");
	struct claim claim = { router, "", *segment != '\0' };

	if (!*far || strstr(sim_json_text(link, "linkType"), "Virtual"))
		return true;
	if (reader->count == SIM_MAX_LISTED)
		return sim_fail(reader->error, "more than the limit of %d links", SIM_MAX_LINKS);
	if (!sim_parse_number(sim_json_text(link, cost_range.name), &cost_range, &claim.cost,
			      reader->error))
		return false;
	snprintf(claim.far, sizeof(claim.far), "%s", far);
	claim.cost += claim.cost == 0;
	reader->claims = sim_grow(reader->claims, reader->count, sizeof(claim));
	reader->claims[reader->count++] = claim;
	return true;
}

static bool read_lsa(struct reader *reader, json_object *lsa)
{
	json_object *links = sim_json_member(lsa, "routerLinks", json_type_object);
	const char *name = sim_json_text(lsa, "advertisingRouter");
	uint32_t router;

	if (!sim_draft_node(reader->draft, name, &router, reader->error))
		return false;
	reader->draft->topology->nodes[router].is_gateway =
		json_object_object_get(reader->lsdb.defaults, name) != NULL;
	reader->routers[router].areas++;
	reader->routers[router].is_border |=
		json_object_get_boolean(json_object_object_get(lsa, "abr"));
	if (!links)
		return true;
	json_object_object_foreach(links, key, link)
	{
		if (!read_claim(reader, router, link))
			return sim_fail_in(reader->error, "%s, %.20s", name, key);
	}
	return true;
}

static bool add_arc(struct reader *reader, uint32_t from, uint32_t to, const struct claim *claim,
		    double cost)
{
	struct sim_arc *link = sim_draft_link(reader->draft, reader->error);

	if (!link)
		return false;
	link->from = from;
	link->to = to;
	link->cost = cost;
	link->rate = REFERENCE_BANDWIDTH / claim->cost;
	link->guessed_rate = true;
	return true;
}

/* Two routers are simply linked. More are linked to a node that stands for the switch. */
static bool add_segment(struct reader *reader, const struct claim *members, size_t count)
{
	char name[sizeof("lan-") + SIM_MAX_NAME];
	bool ok = true;
	uint32_t hub;

	for (size_t i = 0; count == 2 && i < 2; i++)
		ok = ok && add_arc(reader, members[i].router, members[!i].router, &members[i],
				   members[i].cost);
	if (count <= 2)
		return ok;
	snprintf(name, sizeof(name), "lan-%s", members->far);
	if (!sim_draft_node(reader->draft, name, &hub, reader->error))
		return false;
	reader->draft->topology->nodes[hub].is_segment = true;
	for (const struct claim *at = members; ok && at < members + count; at++)
		ok = add_arc(reader, at->router, hub, at, at->cost - SEGMENT_EXIT_COST) &&
		     add_arc(reader, hub, at->router, at, SEGMENT_EXIT_COST);
	return ok;
}

static int compare_claims(const void *left, const void *right)
{
	const struct claim *a = left;
	const struct claim *b = right;

	return (a->to_segment - b->to_segment) ?: strcmp(a->far, b->far) ?: (int)a->router - (int)b->router;
}

/* As in OSPF, a link counts only if both ends claim it: a dead router's LSA lingers. */
static bool add_neighbor(struct reader *reader, const struct claim *claim)
{
	const struct sim_topology *topology = reader->draft->topology;
	struct claim back = { sim_topology_node_named(topology, claim->far) };

	if (back.router == SIM_NONE)
		return true;
	snprintf(back.far, sizeof(back.far), "%s", topology->nodes[claim->router].name);
	if (bsearch(&back, reader->claims, reader->count, sizeof(back), compare_claims))
		return add_arc(reader, claim->router, back.router, claim, claim->cost);
	reader->routers[claim->router].is_stale = true;
	return true;
}

/*
 * A segment's own side of a link is its network-LSA. Where the file lacks that, a dead router
 * shows only by what else it claims, and two routers vouch for each other. Moves the live members
 * to the front, and counts them.
 */
static size_t keep_attached(struct reader *reader, struct claim *members, size_t count)
{
	json_object *network = json_object_object_get(reader->lsdb.networks, members->far);
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		uint32_t router = members[i].router;

		if (network ? sim_lsdb_lists(network, reader->draft->topology->nodes[router].name)
			    : count == 2 || !reader->routers[router].is_stale)
			members[kept++] = members[i];
	}
	reader->unchecked += !network && kept > 2;
	return kept;
}

/* The end of the claims to one segment, or to one neighbour, that start at `first`. */
static size_t group_end(const struct reader *reader, size_t first)
{
	const struct claim *claims = reader->claims;
	size_t end = first + 1;

	while (claims[first].to_segment && end < reader->count &&
	       !strcmp(claims[end].far, claims[first].far))
		end++;
	return end;
}

static bool add_links(struct reader *reader)
{
	struct claim *claims = reader->claims;

	if (!reader->count)
		return true;
	/* Neighbours sort first, so all stale routers are known before the segments are read. */
	qsort(claims, reader->count, sizeof(*claims), compare_claims);
	/* A live router that is alone on a segment lists it as a stub, and makes no claim. */
	for (size_t i = 0; i < reader->count; i = group_end(reader, i))
		if (claims[i].to_segment && group_end(reader, i) == i + 1)
			reader->routers[claims[i].router].is_stale = true;
	for (size_t i = 0, end; i < reader->count; i = end) {
		end = group_end(reader, i);
		if (claims[i].to_segment ? !add_segment(reader, &claims[i],
							keep_attached(reader, &claims[i], end - i))
					 : !add_neighbor(reader, &claims[i]))
			return false;
	}
	return true;
}

/*
 * Marks the nodes that can be reached from the routers whose databases these are. If none of those
 * routers has a link, it marks every node that has one.
 */
static void mark_reached(const struct sim_draft *draft, json_object *databases, bool *reached)
{
	bool has_root = false;

	for (size_t i = 0; i < sim_json_length(databases); i++) {
		const char *id = sim_json_text(json_object_array_get_idx(databases, i), "routerId");
		uint32_t root = sim_topology_node_named(draft->topology, id);

		for (uint32_t link = 0; link < draft->link_count; link++)
			if (draft->links[link].from == root)
				has_root = reached[root] = true;
	}
	for (bool grown = true; grown;) {
		grown = false;
		for (uint32_t i = 0; i < draft->link_count; i++) {
			const struct sim_arc *link = &draft->links[i];

			if ((reached[link->from] || !has_root) && !reached[link->to])
				grown = reached[link->to] = true;
		}
	}
}

static void write_notes(const struct reader *reader, const bool *reached)
{
	const struct sim_topology *topology = reader->draft->topology;
	struct sim_caveats *caveats = reader->draft->caveats;
	struct sim_name_list borders = { 0 };
	struct sim_name_list dead = { 0 };

	for (uint32_t node = 0; node < topology->node_count; node++) {
		const struct router *router = &reader->routers[node];

		if (!reached[node] && !topology->nodes[node].is_segment)
			sim_name_list_add(&dead, topology->nodes[node].name);
		else if (router->is_border && router->areas == 1)
			sim_name_list_add(&borders, topology->nodes[node].name);
	}
	if (dead.count)
		sim_caveats_note(caveats,
				 "Routers that are dead or out of reach, left out: %u (%s).",
				 dead.count, dead.text);
	if (borders.count)
		sim_caveats_note(
			caveats,
			"Other areas are left out. To include them, append the database of each border router that leads to one: %u (%s).",
			borders.count, borders.text);
	if (json_object_object_length(reader->lsdb.areas) > 1)
		sim_caveats_note(
			caveats,
			"The %d areas count as one, although OSPF prefers a path within an area to a shorter one.",
			json_object_object_length(reader->lsdb.areas));
	if (reader->unchecked)
		sim_caveats_note(
			caveats,
			"Shared segments on which a dead router may still show: %u. \"show ip ospf database detail json\" has the network-LSAs that tell.",
			reader->unchecked);
}

static bool read_lsdb(struct reader *reader, json_object *databases)
{
	bool reached[SIM_MAX_NODES] = { false };
	json_object_iter at;

	if (!json_object_object_length(reader->lsdb.routers))
		return sim_fail(reader->error,
				"it has no router-LSA; save \"show ip ospf database detail json\"");
	json_object_object_foreachC(reader->lsdb.routers, at)
	{
		if (!read_lsa(reader, at.val))
			return false;
	}
	if (!add_links(reader))
		return false;
	mark_reached(reader->draft, databases, reached);
	write_notes(reader, reached);
	sim_draft_keep(reader->draft, reached);
	return true;
}

bool sim_ospf_read(struct sim_draft *draft, json_object *databases, struct sim_error *error)
{
	struct reader reader = { draft, error };
	bool ok;

	draft->directed = true;
	draft->caveats->rate_rule = "a rate in inverse proportion to their OSPF cost";
	ok = sim_lsdb_merge(&reader.lsdb, databases, error) && read_lsdb(&reader, databases);
	sim_lsdb_fini(&reader.lsdb);
	sim_free(reader.claims);
	return ok;
}
