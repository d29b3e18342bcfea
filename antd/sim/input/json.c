// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the JSON formats apart, and reads the lists of links from antd, antsim, NetJSON and
 * NetworkX. */
#include <string.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"
#include "antd/sim/input/json.h"

#define WHITESPACE " \t\r\n"

static bool read_link(struct sim_draft *draft, json_object *entry, struct sim_error *error)
{
	struct sim_arc *link = sim_draft_link(draft, error);
	json_object *properties;

	if (!link)
		return false;
	if (!json_object_is_type(entry, json_type_object))
		return sim_fail(error, "it is not an object");
	/*
	 * antd's NetJSON has all of a link's figures in "properties". The "cost" outside it is a
	 * delay, and must not be read as an OSPF cost.
	 */
	properties = sim_json_member(entry, "properties", json_type_object);
	if (properties && *sim_json_text(properties, "from"))
		entry = properties;
	json_object_object_foreach(entry, key, value)
	{
		struct sim_field field = sim_field_named(key);
		uint32_t *end = field.role == SIM_ROLE_SOURCE ? &link->from : &link->to;
		const char *text = json_object_get_string(value) ?: "";

		if (field.role == SIM_ROLE_SOURCE || field.role == SIM_ROLE_TARGET
			    ? !sim_draft_node(draft, text, end, error)
			    : !sim_draft_figure(link, &field, text, error))
			return false;
	}
	sim_draft_zoo_speed(link, sim_json_text(entry, "LinkSpeed"),
			    sim_json_text(entry, "LinkSpeedUnits"));
	return (link->from != SIM_NONE && link->to != SIM_NONE) ||
	       sim_fail(error, "it lacks \"from\" or \"to\"");
}

static const char *id_of(json_object *node)
{
	if (!json_object_is_type(node, json_type_object))
		return json_object_get_string(node) ?: "";
	return sim_json_text(node, *sim_json_text(node, "id") ? "id" : "routerId");
}

static void read_label(struct sim_draft *draft, json_object *entry)
{
	uint32_t node = sim_topology_node_named(draft->topology, id_of(entry));
	static const char *const keys[] = { "label", "name", "hostname" };
	const char *label = "";

	for (size_t i = 0; !*label && i < sizeof(keys) / sizeof(*keys); i++)
		label = sim_json_text(entry, keys[i]);
	if (!draft->topology->nodes[node].id)
		sim_draft_label(draft, node, label);
}

static bool read_node_link(struct sim_draft *draft, json_object *nodes, json_object *links,
			   struct sim_error *error)
{
	uint32_t node;

	for (size_t i = 0; i < sim_json_length(nodes); i++) {
		const char *id = id_of(json_object_array_get_idx(nodes, i));

		if (!*id)
			return sim_fail(error, "node %zu has no \"id\". " SIM_FORMATS_READ, i + 1);
		if (!sim_draft_node(draft, id, &node, error))
			return sim_fail_in(error, "node %zu", i + 1);
	}
	for (size_t i = 0; i < sim_json_length(links); i++)
		if (!read_link(draft, json_object_array_get_idx(links, i), error))
			return sim_fail_in(error, "link %zu", i + 1);
	for (size_t i = 0; i < sim_json_length(nodes); i++)
		read_label(draft, json_object_array_get_idx(nodes, i));
	return true;
}

static json_object *array_at(json_object *object, const char *key, const char *other_key)
{
	return sim_json_member(object, key, json_type_array)
		       ?: sim_json_member(object, other_key, json_type_array);
}

/* A command for a named VRF wraps its answer in that name. */
static json_object *unwrap(json_object *object)
{
	if (json_object_object_length(object) != 1 || sim_ospf_is_database(object))
		return object;
	json_object_object_foreach(object, key, value)
	{
		if (*key && json_object_is_type(value, json_type_object))
			return unwrap(value);
	}
	return object;
}

static bool read_objects(struct sim_draft *draft, json_object *objects, struct sim_error *error)
{
	json_object *root = json_object_array_get_idx(objects, 0);
	json_object *nodes = array_at(root, "nodes", "routers");
	json_object *links = array_at(root, "links", "edges");
	json_object *directed = sim_json_member(root, "directed", json_type_boolean);
	size_t databases = 0;

	for (size_t i = 0; i < sim_json_length(objects); i++)
		databases += sim_ospf_is_database(json_object_array_get_idx(objects, i));
	if (databases == sim_json_length(objects))
		return sim_ospf_read(draft, objects, error);
	if (!links && !databases)
		return sim_fail(
			error,
			"this JSON holds neither a list of links nor the LSAs of one VRF. " SIM_FORMATS_READ);
	if (sim_json_length(objects) > 1)
		return sim_fail(error,
				"it holds several JSON objects, which only OSPF databases may");
	if (sim_json_length(nodes) && !*id_of(json_object_array_get_idx(nodes, 0)) &&
	    *sim_json_text(json_object_array_get_idx(nodes, 0), "node_id"))
		return sim_meshviewer_read(draft, nodes, links, error);
	draft->directed = !directed || json_object_get_boolean(directed);
	return read_node_link(draft, nodes, links, error);
}

const char *sim_json_start(const char *text)
{
	for (; *(text += strspn(text, WHITESPACE)); text += strcspn(text, "\r\n"))
		if (*text == '{' && strchr("\"}", text[1 + strspn(text + 1, WHITESPACE)]))
			return text;
	return NULL;
}

/* Prompts may stand between the objects. Returns where the text is bad, or else NULL. */
static const char *parse_objects(json_tokener *tokener, const char *text, json_object *objects)
{
	const char *end = text + strlen(text);

	for (const char *at = sim_json_start(text); at; at = strchr(at, '{')) {
		json_object *object = json_tokener_parse_ex(tokener, at, (int)(end - at) + 1);

		at += strnlen(at, json_tokener_get_parse_end(tokener));
		if (!object)
			return at;
		json_object_array_add(objects, json_object_get(unwrap(object)));
		json_object_put(object);
	}
	return NULL;
}

bool sim_json_read(struct sim_draft *draft, const struct sim_text *text, struct sim_error *error)
{
	char *decoded = sim_text_decode(text, error);
	json_tokener *tokener;
	json_object *objects;
	const char *bad;
	bool ok;

	if (!decoded)
		return false;
	tokener = json_tokener_new();
	objects = json_object_new_array();
	bad = parse_objects(tokener, decoded, objects);
	if (bad)
		ok = sim_fail(error, "%s:%u: bad JSON: %s", text->name,
			      sim_line_number(decoded, bad),
			      json_tokener_error_desc(json_tokener_get_error(tokener)));
	else
		ok = read_objects(draft, objects, error) || sim_fail_in(error, "%s", text->name);
	json_object_put(objects);
	json_tokener_free(tokener);
	sim_free(decoded);
	return ok;
}
