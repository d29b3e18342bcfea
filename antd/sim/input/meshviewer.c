// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The meshviewer.json that Freifunk's community meshes publish. It gives no rates, only each
 * direction's transmit quality (TQ): batman-adv's estimate of the share of packets that arrive.
 */
#include <math.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/json.h"

#define LEAST_QUALITY (1.0 / 255) /* batman-adv counts in these steps */

/* Owners type in their own locations, so one that cannot be right is only a gap. */
static void read_location(struct sim_draft *draft, uint32_t node, json_object *location)
{
	static const char *const keys[] = { "latitude", "longitude" };
	struct sim_error ignored;

	for (size_t i = 0; i < 2; i++)
		sim_draft_place(draft, node, keys[i], sim_json_text(location, keys[i]), &ignored);
}

static bool is_online(json_object *entry)
{
	json_object *online = sim_json_member(entry, "is_online", json_type_boolean);

	return !online || json_object_get_boolean(online);
}

static bool read_node(struct sim_draft *draft, json_object *entry, struct sim_error *error)
{
	const char *id = sim_json_text(entry, "node_id");
	uint32_t node;

	if (!*id)
		return sim_fail(error, "it has no \"node_id\"");
	if (!is_online(entry))
		return true;
	if (!sim_draft_node(draft, id, &node, error))
		return false;
	draft->topology->nodes[node].is_gateway =
		json_object_get_boolean(sim_json_member(entry, "is_gateway", json_type_boolean));
	read_location(draft, node, json_object_object_get(entry, "location"));
	return true;
}

static bool read_quality(json_object *entry, const char *key, double *quality,
			 struct sim_error *error)
{
	const struct sim_range range = { key, 0, 1, false };

	*quality = NAN;
	return !*sim_json_text(entry, key) ||
	       sim_parse_number(sim_json_text(entry, key), &range, quality, error);
}

/* Marks the ends of a link that works in `linked`, and counts any other in `dead`. */
static bool read_link(struct sim_draft *draft, json_object *entry, bool *linked, size_t *dead,
		      struct sim_error *error)
{
	const char *ids[2] = { sim_json_text(entry, "source"), sim_json_text(entry, "target") };
	uint32_t ends[2] = { sim_topology_node_named(draft->topology, ids[0]),
			     sim_topology_node_named(draft->topology, ids[1]) };
	double qualities[2];
	double best;

	if (!*ids[0] || !*ids[1])
		return sim_fail(error, "it lacks \"source\" or \"target\"");
	if (!read_quality(entry, "source_tq", &qualities[0], error) ||
	    !read_quality(entry, "target_tq", &qualities[1], error))
		return false;
	best = fmax(qualities[0], qualities[1]);
	if (ends[0] == SIM_NONE || ends[1] == SIM_NONE || best == 0) {
		++*dead;
		return true;
	}
	for (size_t way = 0; way < 2; way++) {
		struct sim_arc *link = sim_draft_link(draft, error);
		/* An end that sent no report shows 0, although the other end hears it. */
		double quality = qualities[way] > 0 ? qualities[way] : isnan(best) ? 1 : best;

		if (!link)
			return false;
		link->from = ends[way];
		link->to = ends[!way];
		link->rate = SIM_DEFAULT_RATE * fmax(quality, LEAST_QUALITY);
		link->guessed_rate = true;
		linked[ends[way]] = true;
	}
	return true;
}

static bool read_links(struct sim_draft *draft, json_object *links, struct sim_error *error)
{
	bool *linked = sim_alloc(draft->topology->node_count, sizeof(*linked));
	size_t dead = 0;
	bool ok = true;

	for (size_t i = 0; ok && i < sim_json_length(links); i++)
		ok = read_link(draft, json_object_array_get_idx(links, i), linked, &dead, error) ||
		     sim_fail_in(error, "link %zu", i + 1);
	sim_draft_keep(draft, linked);
	sim_free(linked);
	if (dead)
		sim_caveats_note(
			draft->caveats,
			"Links that have no quality, or an end that is not online, left out: %zu.",
			dead);
	return ok;
}

bool sim_meshviewer_read(struct sim_draft *draft, json_object *nodes, json_object *links,
			 struct sim_error *error)
{
	const struct sim_topology *topology = draft->topology;
	size_t listed = sim_json_length(nodes);

	draft->directed = true;
	draft->caveats->rate_rule = "a rate in proportion to their quality";
	for (size_t i = 0; i < listed; i++)
		if (!read_node(draft, json_object_array_get_idx(nodes, i), error))
			return sim_fail_in(error, "node %zu", i + 1);
	if (!read_links(draft, links, error))
		return false;
	for (size_t i = 0; i < listed; i++) {
		json_object *entry = json_object_array_get_idx(nodes, i);
		uint32_t node = sim_topology_node_named(topology, sim_json_text(entry, "node_id"));

		if (node != SIM_NONE && is_online(entry) && !topology->nodes[node].id)
			sim_draft_label(draft, node, sim_json_text(entry, "hostname"));
	}
	if (listed > topology->node_count)
		sim_caveats_note(draft->caveats,
				 "Nodes that are offline or have no working link, left out: %zu.",
				 listed - topology->node_count);
	return true;
}
