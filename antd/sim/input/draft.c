// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/draft.h"

#define EARTH_RADIUS_KM 6371.0
#define FIBRE_KM_PER_SECOND 200e3
#define MIN_DELAY 100e-6
#define DEFAULT_DELAY 2e-3

bool sim_draft_node(struct sim_draft *draft, const char *name, uint32_t *node,
		    struct sim_error *error)
{
	uint32_t count = draft->topology->node_count;

	if (!sim_topology_add_node(draft->topology, name, node, error))
		return false;
	if (*node == count) {
		draft->places = sim_grow(draft->places, count, sizeof(*draft->places));
		draft->places[count] = (struct sim_place){ NAN, NAN };
	}
	return true;
}

bool sim_draft_unique_node(struct sim_draft *draft, const char *id, uint32_t *node,
			   struct sim_error *error)
{
	uint32_t expected = draft->topology->node_count;

	return sim_draft_node(draft, id, node, error) &&
	       (*node == expected || sim_fail(error, "a second node has the id \"%s\"", id));
}

bool sim_draft_place(struct sim_draft *draft, uint32_t node, const char *attribute,
		     const char *text, struct sim_error *error)
{
	static const struct sim_range latitude = { "Latitude", -90, 90, false };
	static const struct sim_range longitude = { "Longitude", -360, 360, false };

	if (*text && !strcasecmp(attribute, latitude.name))
		return sim_parse_number(text, &latitude, &draft->places[node].latitude, error);
	if (*text && !strcasecmp(attribute, longitude.name))
		return sim_parse_number(text, &longitude, &draft->places[node].longitude, error);
	return true;
}

struct sim_arc *sim_draft_link(struct sim_draft *draft, struct sim_error *error)
{
	if (draft->link_count == SIM_MAX_LISTED) {
		sim_error_set(error, "more than the limit of %d links", SIM_MAX_LINKS);
		return NULL;
	}
	draft->links = sim_grow(draft->links, draft->link_count, sizeof(*draft->links));
	draft->links[draft->link_count] = (struct sim_arc){ SIM_NONE, SIM_NONE, 0, NAN, NAN };
	return &draft->links[draft->link_count++];
}

bool sim_draft_figure(struct sim_arc *link, const struct sim_field *field, const char *text,
		      struct sim_error *error)
{
	/*
	 * A number without a unit that lies outside these ranges was probably meant in Mbit/s or
	 * ms.
	 */
	static const struct sim_range likely_rate = { .min = 100001, .max = INFINITY };
	static const struct sim_range likely_delay = { .max = 0.999 };
	static const struct sim_range cost_range = { "cost", 1e-6, 1e9, false };
	struct sim_error ignored;

	if (*text && field->role == SIM_ROLE_RATE)
		return sim_parse_figure(text, field, &sim_rate_range, &likely_rate, &link->rate,
					error);
	if (*text && field->role == SIM_ROLE_DELAY)
		return sim_parse_figure(text, field, &sim_delay_range, &likely_delay, &link->delay,
					error);
	/* A graph's "weight" can mean anything, so a value that cannot be a cost is ignored. */
	if (field->role == SIM_ROLE_COST)
		sim_parse_number(text, &cost_range, &link->cost, &ignored);
	return true;
}

void sim_draft_zoo_speed(struct sim_arc *link, const char *number, const char *unit)
{
	static const struct sim_field field = { SIM_ROLE_RATE, NAN };
	struct sim_error ignored;
	char text[64];
	double rate;

	/*
	 * The Topology Zoo copied these from maps. A range such as "45-155" counts as a missing
	 * rate, and not as an error.
	 */
	snprintf(text, sizeof(text), "%.30s%.30s", number, unit);
	if (isnan(link->rate) &&
	    sim_parse_figure(text, &field, &sim_rate_range, NULL, &rate, &ignored))
		link->rate = rate;
}

void sim_draft_keep(struct sim_draft *draft, const bool *keep)
{
	struct sim_topology all = *draft->topology;
	uint32_t *numbers = sim_alloc(all.node_count, sizeof(*numbers));
	struct sim_error unused;
	uint32_t kept = 0;

	*draft->topology = (struct sim_topology){ 0 };
	for (uint32_t node = 0; node < all.node_count; node++) {
		const struct sim_node *old = &all.nodes[node];
		uint32_t *number = &numbers[node];

		if (!keep[node])
			continue;
		sim_topology_add_node(draft->topology, old->name, number, &unused);
		draft->topology->nodes[*number].is_segment = old->is_segment;
		draft->topology->nodes[*number].is_gateway = old->is_gateway;
		draft->places[*number] = draft->places[node];
	}
	for (uint32_t i = 0; i < draft->link_count; i++) {
		struct sim_arc link = draft->links[i];

		if (!keep[link.from] || !keep[link.to])
			continue;
		link.from = numbers[link.from];
		link.to = numbers[link.to];
		draft->links[kept++] = link;
	}
	draft->link_count = kept;
	sim_free(numbers);
	sim_topology_fini(&all);
}

/* Light in fibre along the great circle (the haversine formula). */
static double delay_between(struct sim_place a, struct sim_place b)
{
	const double radians = M_PI / 180;
	double haversine = pow(sin((a.latitude - b.latitude) * radians / 2), 2) +
			   cos(a.latitude * radians) * cos(b.latitude * radians) *
				   pow(sin((a.longitude - b.longitude) * radians / 2), 2);

	if (isnan(haversine))
		return NAN;
	return fmax(2 * EARTH_RADIUS_KM * asin(sqrt(fmin(haversine, 1))) / FIBRE_KM_PER_SECOND,
		    MIN_DELAY);
}

static double *rate_of(struct sim_arc *link)
{
	return &link->rate;
}

static double *delay_of(struct sim_arc *link)
{
	return &link->delay;
}

/* Gives each unknown figure the median of the known ones. False if none is known. */
static bool fill_gaps(struct sim_draft *draft, double *(*figure)(struct sim_arc *), double fallback)
{
	double *known = sim_alloc(draft->link_count, sizeof(*known));
	uint32_t count = 0;

	for (uint32_t i = 0; i < draft->link_count; i++)
		if (!isnan(*figure(&draft->links[i])))
			known[count++] = *figure(&draft->links[i]);
	if (count)
		fallback = sim_median(known, count);
	for (uint32_t i = 0; i < draft->link_count; i++)
		if (isnan(*figure(&draft->links[i])))
			*figure(&draft->links[i]) = fallback;
	sim_free(known);
	return count > 0;
}

/* `listed` marks the arcs that had an entry of their own. */
static bool add_direction(struct sim_topology *topology, struct sim_arc link, bool *listed,
			  struct sim_error *error)
{
	uint32_t arc = sim_topology_find_arc(topology, link.from, link.to);

	if (arc == SIM_NONE) {
		listed[topology->arc_count] = link.from != link.to;
		return sim_topology_add_link(topology, link, error);
	}
	if (listed[arc]) {
		topology->parallel_links += arc < sim_reverse(arc);
		sim_arc_merge(&topology->arcs[arc], &link);
	} else {
		link.port = topology->arcs[arc].port;
		topology->arcs[arc] = link;
		listed[arc] = true;
	}
	return true;
}

bool sim_draft_complete(struct sim_draft *draft, struct sim_error *error)
{
	struct sim_topology *topology = draft->topology;
	bool *listed = sim_alloc(2 * SIM_MAX_LINKS + 1, sizeof(*listed));
	bool has_costs = true;
	bool has_rates;
	bool ok = true;

	for (uint32_t i = 0; i < draft->link_count; i++) {
		struct sim_arc *link = &draft->links[i];

		has_costs &= link->cost > 0;
		if (isnan(link->delay))
			link->delay =
				delay_between(draft->places[link->from], draft->places[link->to]);
		link->guessed_rate |= isnan(link->rate);
		link->guessed_delay = isnan(link->delay);
	}
	has_rates = fill_gaps(draft, rate_of, SIM_DEFAULT_RATE);
	if (!draft->caveats->rate_rule)
		draft->caveats->rate_rule = has_rates ? "the median of the others" : "10 Mbit/s";
	fill_gaps(draft, delay_of, DEFAULT_DELAY);
	for (uint32_t i = 0; ok && i < draft->link_count; i++) {
		draft->links[i].cost *= has_costs;
		ok = draft->directed ? add_direction(topology, draft->links[i], listed, error)
				     : sim_topology_add_link(topology, draft->links[i], error);
	}
	for (uint32_t arc = 0; draft->directed && arc < topology->arc_count; arc++) {
		struct sim_arc *mirror = &topology->arcs[arc];

		if (!listed[arc]) {
			mirror->rate = 0;
			sim_arc_merge(mirror, &topology->arcs[sim_reverse(arc)]);
		}
	}
	if (topology->self_loops)
		sim_caveats_note(draft->caveats, "Links from a node to itself, left out: %u.",
				 topology->self_loops);
	if (topology->parallel_links)
		sim_caveats_note(
			draft->caveats,
			"Parallel links, each merged with its twin into one faster link: %u.",
			topology->parallel_links);
	sim_free(listed);
	return ok;
}

void sim_draft_fini(struct sim_draft *draft)
{
	sim_free(draft->places);
	sim_free(draft->links);
}
