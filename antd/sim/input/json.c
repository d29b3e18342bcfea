// SPDX-License-Identifier: GPL-2.0-or-later
/* JSON with a list of links, from antd, antsim or NetworkX, or with ospfd's database. */
#include <string.h>

#include <json-c/json.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"

#define WHITESPACE " \t\r\n"

static json_object *member(json_object *object, const char *key, json_type type)
{
	json_object *value = json_object_object_get(object, key);

	return json_object_is_type(value, type) ? value : NULL;
}

static const char *text_of(json_object *value)
{
	return value ? json_object_get_string(value) : "";
}

static bool read_link(struct sim_draft *draft, json_object *entry, struct sim_error *error)
{
	struct sim_arc *link = sim_draft_link(draft, error);

	if (!link)
		return false;
	if (!json_object_is_type(entry, json_type_object))
		return sim_fail(error, "it is not an object");
	json_object_object_foreach(entry, key, value)
	{
		struct sim_field field = sim_field_named(key);
		uint32_t *end = field.role == SIM_ROLE_SOURCE ? &link->from : &link->to;

		if (field.role == SIM_ROLE_SOURCE || field.role == SIM_ROLE_TARGET
			    ? !sim_draft_node(draft, text_of(value), end, error)
			    : !sim_draft_figure(link, &field, text_of(value), error))
			return false;
	}
	return (link->from != SIM_NONE && link->to != SIM_NONE) ||
	       sim_fail(error, "it lacks \"from\" or \"to\"");
}

static bool read_links(struct sim_draft *draft, json_object *root, json_object *links,
		       struct sim_error *error)
{
	json_object *directed = member(root, "directed", json_type_boolean);
	json_object *nodes =
		member(root, "routers", json_type_array) ?: member(root, "nodes", json_type_array);
	uint32_t node;

	draft->directed = !directed || json_object_get_boolean(directed);
	for (size_t i = 0; nodes && i < json_object_array_length(nodes); i++) {
		json_object *entry = json_object_array_get_idx(nodes, i);

		if (json_object_is_type(entry, json_type_object))
			entry = json_object_object_get(entry, "id");
		if (!sim_draft_node(draft, text_of(entry), &node, error))
			return sim_fail_in(error, "node %zu", i + 1);
	}
	for (size_t i = 0; i < json_object_array_length(links); i++)
		if (!read_link(draft, json_object_array_get_idx(links, i), error))
			return sim_fail_in(error, "link %zu", i + 1);
	return true;
}

static bool read_root(struct sim_draft *draft, json_object *root, struct sim_error *error)
{
	json_object *links =
		member(root, "links", json_type_array) ?: member(root, "edges", json_type_array);
	json_object *areas = member(member(root, "routerLinkStates", json_type_object), "areas",
				    json_type_object);

	if (links)
		return read_links(draft, root, links, error);
	if (areas)
		return sim_ospf_read(draft, areas, error);
	/* A command for a named VRF wraps its answer in that name. */
	if (json_object_is_type(root, json_type_object) && json_object_object_length(root) == 1) {
		json_object_object_foreach(root, key,
					   value) if (*key) return read_root(draft, value, error);
	}
	return sim_fail(
		error,
		"not the JSON of \"show ant-routing topology\" or \"show ip ospf database router\", for one VRF");
}

const char *sim_json_start(const char *text)
{
	for (; *(text += strspn(text, WHITESPACE)); text += strcspn(text, "\r\n"))
		if (*text == '{' && strchr("\"}", text[1 + strspn(text + 1, WHITESPACE)]))
			return text;
	return NULL;
}

bool sim_json_read(struct sim_draft *draft, const struct sim_text *text, struct sim_error *error)
{
	char *decoded = sim_text_decode(text, error);
	json_tokener *tokener;
	const char *start;
	const char *end;
	json_object *root;
	bool ok;

	if (!decoded)
		return false;
	start = sim_json_start(decoded) ?: decoded;
	tokener = json_tokener_new();
	root = json_tokener_parse_ex(tokener, start, (int)strlen(start) + 1);
	end = start + strnlen(start, json_tokener_get_parse_end(tokener));
	if (!root || strchr(end, '{'))
		ok = sim_fail(error, "%s:%u: bad JSON: %s", text->name,
			      sim_line_number(decoded, end),
			      root ? "a second object follows"
				   : json_tokener_error_desc(json_tokener_get_error(tokener)));
	else
		ok = read_root(draft, root, error) || sim_fail_in(error, "%s", text->name);
	json_object_put(root);
	json_tokener_free(tokener);
	sim_free(decoded);
	return ok;
}
