// SPDX-License-Identifier: GPL-2.0-or-later
/* The routers and links in OSPFv2's router-LSAs (RFC 2328, 12.4.1), as ospfd shows them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <json-c/json.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"

#define MAX_AGE 3600
/* Leaving a segment is free in OSPF. Here no cost can be 0, so entering is that much cheaper. */
#define SEGMENT_EXIT_COST 0.5

/* One router's link to a neighbour or to a shared segment. */
struct claim {
	uint32_t router;
	char far[SIM_MAX_NAME + 1]; /* a router id, or the segment's designated router */
	bool to_segment;
	double cost;
};

struct reader {
	struct sim_draft *draft;
	struct sim_error *error;
	struct claim *claims;
	size_t count;
};

static const char *string_at(json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

static bool read_claim(struct reader *reader, uint32_t router, json_object *link)
{
	static const struct sim_range cost_range = { "tos0Metric", 0, 65535, true };
	const char *segment = string_at(link, "designatedRouterAddress");
	const char *far = segment ?: string_at(link, "neighborRouterId");
	struct claim claim = { router, "", segment != NULL };

	if (!far || strstr(string_at(link, "linkType") ?: "", "Virtual"))
		return true;
	if (reader->count == SIM_MAX_LISTED)
		return sim_fail(reader->error, "more than the limit of %d links", SIM_MAX_LINKS);
	if (!sim_parse_number(string_at(link, cost_range.name) ?: "", &cost_range, &claim.cost,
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
	json_object *links = json_object_object_get(lsa, "routerLinks");
	const char *name = string_at(lsa, "advertisingRouter");
	uint32_t router;

	if (json_object_get_int(json_object_object_get(lsa, "lsaAge")) >= MAX_AGE)
		return true;
	if (!name)
		return sim_fail(reader->error, "a router-LSA has no advertisingRouter");
	if (!sim_draft_node(reader->draft, name, &router, reader->error))
		return false;
	if (json_object_is_type(links, json_type_object)) {
		json_object_object_foreach(
			links, key, link) if (!read_claim(reader, router,
							  link)) return sim_fail_in(reader->error,
										    "%s, %.20s",
										    name, key);
	}
	return true;
}

static bool add_arc(struct reader *reader, uint32_t from, uint32_t to, const struct claim *claim,
		    double cost)
{
	struct sim_arc *link = sim_draft_link(reader->draft, reader->error);

	if (link)
		*link = (struct sim_arc){ from,	       to,  0, SIM_OSPF_REFERENCE / claim->cost,
					  link->delay, cost };
	return link != NULL;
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
	struct claim back = { 0 };
	struct sim_error ignored;

	snprintf(back.far, sizeof(back.far), "%s", topology->nodes[claim->router].name);
	return !sim_topology_find_node(topology, claim->far, &back.router, &ignored) ||
	       !bsearch(&back, reader->claims, reader->count, sizeof(back), compare_claims) ||
	       add_arc(reader, claim->router, back.router, claim, claim->cost);
}

static bool add_links(struct reader *reader)
{
	const struct claim *claims = reader->claims;

	qsort(reader->claims, reader->count, sizeof(*claims), compare_claims);
	for (size_t i = 0, next = 1; i < reader->count; i = next++) {
		while (claims[i].to_segment && next < reader->count &&
		       !strcmp(claims[next].far, claims[i].far))
			next++;
		if (claims[i].to_segment ? !add_segment(reader, &claims[i], next - i)
					 : !add_neighbor(reader, &claims[i]))
			return false;
	}
	return true;
}

bool sim_ospf_read(struct sim_draft *draft, json_object *areas, struct sim_error *error)
{
	struct reader reader = { draft, error };
	bool ok = true;

	draft->directed = true;
	draft->guesses.rates_from_costs = true;
	json_object_object_foreach(areas, area, lsas)
	{
		if (ok && !json_object_is_type(lsas, json_type_array))
			ok = sim_fail(error, "area %.20s has no list of LSAs", area);
		for (size_t i = 0; ok && i < json_object_array_length(lsas); i++)
			ok = read_lsa(&reader, json_object_array_get_idx(lsas, i));
	}
	ok = ok && (!reader.count || add_links(&reader));
	sim_free(reader.claims);
	return ok;
}
