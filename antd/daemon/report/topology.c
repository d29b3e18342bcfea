// SPDX-License-Identifier: GPL-2.0-or-later
/* The report of the whole network, from the survey of each router. */
#include <zebra.h>

#include "lib/version.h"

#include "antd/daemon/core/compat.h"
#include "antd/daemon/report/fields.h"

static void add_link(json_object *link, const struct ant_engine *engine, uint32_t from,
		     const struct ant_surveyed_link *surveyed)
{
	antd_add_router(link, "from", "fromHostname", engine, from);
	antd_add_router(link, "to", "toHostname", engine, surveyed->router_id);
	antd_add_text(link, "interface", surveyed->interface.text);
	antd_add_real(link, "delayMs", ANTD_IN_MS * surveyed->delay);
	antd_add_real(link, "queueDelayMs", ANTD_IN_MS * surveyed->queue);
	antd_add_real(link, "loadPercent", ANTD_PERCENT * surveyed->load);
	if (surveyed->capacity > 0)
		antd_add_whole(link, "capacityBps", surveyed->capacity);
	antd_add_whole(link, "sentBps", surveyed->sent);
	antd_add_real(link, "lossPercent", ANTD_PERCENT * surveyed->loss);
}

static void add_uplink(json_object *entry, const struct ant_surveyed_uplink *uplink)
{
	json_object_string_add(entry, "name", uplink->interface.text);
	json_object_string_add(entry, "state", ant_uplink_state_name(uplink->state));
	antd_add_line(antd_add_object(entry, "download"), uplink->rate[ANT_DOWN],
		      uplink->capacity[ANT_DOWN]);
	antd_add_line(antd_add_object(entry, "upload"), uplink->rate[ANT_UP],
		      uplink->capacity[ANT_UP]);
}

static void add_survey(json_object *node, json_object *links, const struct ant_engine *engine,
		       uint32_t router_id, const struct ant_survey *survey)
{
	json_object *uplinks = antd_add_array(node, "uplinks");
	const struct ant_surveyed_uplink *uplink;
	const struct ant_surveyed_link *surveyed;

	antd_add_age(node, "ageSeconds", survey->taken);
	json_object_int_add(node, "warningCount", survey->warnings);
	darr_foreach_p (survey->uplinks, uplink)
		add_uplink(antd_add_entry(uplinks), uplink);
	darr_foreach_p (survey->links, surveyed) {
		json_object *link = antd_add_entry(links);

		add_link(link, engine, router_id, surveyed);
		antd_add_age(link, "ageSeconds", survey->taken);
	}
}

json_object *antd_report_topology(struct antd_instance *instance)
{
	const struct ant_engine *engine = instance->engine;
	struct ant_dest **sorted = antd_sorted_dests(engine), **each;
	json_object *topology = json_object_new_object(), *routers, *nodes, *links;
	struct ant_survey own;

	antd_add_name(topology, "routerId", engine->self->id);
	routers = antd_add_array(topology, "routers");
	nodes = antd_add_array(topology, "nodes");
	links = antd_add_array(topology, "links");
	ant_survey_own(engine, &own);
	darr_foreach_p (sorted, each) {
		const struct ant_dest *dest = *each;
		const struct ant_scouting *scouting = dest->colony->scouting;
		json_object *node;

		if (!ant_dest_is_router(dest->id) || !(dest->routed || dest->local))
			continue;
		json_object_array_add(routers, antd_new_name(dest->id));
		node = antd_add_entry(nodes);
		antd_add_router(node, "routerId", "hostname", engine, dest->id);
		if (dest->local)
			add_survey(node, links, engine, dest->id, &own);
		else if (scouting && scouting->survey.taken)
			add_survey(node, links, engine, dest->id, &scouting->survey);
	}
	ant_survey_free(&own);
	darr_free(sorted);
	return topology;
}

static void copy_member(json_object *to, const char *key, json_object *from, const char *from_key)
{
	json_object *value = antd_json_get(from, from_key);

	if (value)
		json_object_object_add(to, key, json_object_get(value));
}

/* NetJSON names few members. The whole entry of the topology goes into `properties`. */
json_object *antd_report_netjson(struct antd_instance *instance)
{
	json_object *topology = antd_report_topology(instance), *graph = json_object_new_object();
	json_object *nodes = antd_json_get(topology, "nodes");
	json_object *links = antd_json_get(topology, "links");
	json_object *graph_nodes, *graph_links;

	json_object_string_add(graph, "type", "NetworkGraph");
	json_object_string_add(graph, "protocol", "antd");
	json_object_string_add(graph, "version", FRR_VERSION);
	json_object_string_add(graph, "metric", "delay_ms");
	copy_member(graph, "router_id", topology, "routerId");
	graph_nodes = antd_add_array(graph, "nodes");
	graph_links = antd_add_array(graph, "links");
	for (size_t i = 0; i < json_object_array_length(nodes); i++) {
		json_object *node = json_object_array_get_idx(nodes, i);
		json_object *entry = antd_add_entry(graph_nodes);

		copy_member(entry, "id", node, "routerId");
		copy_member(entry, "label", node, "hostname");
		json_object_object_add(entry, "properties", json_object_get(node));
	}
	for (size_t i = 0; i < json_object_array_length(links); i++) {
		json_object *link = json_object_array_get_idx(links, i);
		json_object *entry = antd_add_entry(graph_links);

		copy_member(entry, "source", link, "from");
		copy_member(entry, "target", link, "to");
		copy_member(entry, "cost", link, "delayMs");
		json_object_object_add(entry, "properties", json_object_get(link));
	}
	json_object_put(topology);
	return graph;
}
