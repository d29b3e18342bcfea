// SPDX-License-Identifier: GPL-2.0-or-later
/* GML (Himsolt), as NetworkX and the Internet Topology Zoo write it: nested keys and values. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <libxml/parserInternals.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/formats.h"

#define WHITESPACE " \t\r\n"
#define MAX_TOKEN 128 /* the rest of a longer one is dropped */

struct reader {
	struct sim_draft *draft;
	struct sim_error *error;
	const char *at;
	struct sim_topology ids; /* its nodes are the draft's, named by id */
};

struct pair {
	char key[MAX_TOKEN];
	char value[MAX_TOKEN];
	const char *list; /* where its content starts, if the value is a list */
};

typedef bool pair_reader(struct reader *reader, const struct pair *pair, void *item);

static char peek(struct reader *reader)
{
	while (*(reader->at += strspn(reader->at, WHITESPACE)) == '#')
		reader->at += strcspn(reader->at, "\r\n");
	return *reader->at;
}

/* NetworkX writes all but printable ASCII as "&#246;". */
static void copy_text(char out[MAX_TOKEN], const char *text, const char *end)
{
	size_t used = 0;

	while (text < end && used < MAX_TOKEN - 5) {
		char *after = NULL;
		long code = strncmp(text, "&#", 2) ? 0 : strtol(text + 2, &after, 10);

		if (code > 0 && code <= 0x10ffff && after < end && *after == ';') {
			used += xmlCopyCharMultiByte((xmlChar *)out + used, (int)code);
			text = after + 1;
		} else {
			out[used++] = *text++;
		}
	}
	out[used] = '\0';
}

static bool read_token(struct reader *reader, char token[MAX_TOKEN])
{
	bool quoted = peek(reader) == '"';
	const char *start = reader->at + quoted;
	const char *end = start + strcspn(start, quoted ? "\"" : WHITESPACE "[]");

	if (quoted ? !*end : end == start)
		return sim_fail(reader->error, "bad GML: %s",
				quoted ? "a quote is never closed" : "a key or value is missing");
	copy_text(token, start, end);
	reader->at = end + quoted;
	return true;
}

static bool skip_list(struct reader *reader)
{
	char token[MAX_TOKEN];

	for (size_t depth = 1; depth;) {
		char next = peek(reader);

		if (!next)
			return sim_fail(reader->error, "bad GML: a [ is never closed");
		if (next == '[' || next == ']') {
			depth += next == '[' ? 1 : -1;
			reader->at++;
		} else if (!read_token(reader, token)) {
			return false;
		}
	}
	return true;
}

/* Gives `read` each pair of the list at `start`. On an error, reader->at stays where it was. */
static bool read_list(struct reader *reader, const char *start, pair_reader *read, void *item)
{
	for (reader->at = start; peek(reader) && *reader->at != ']';) {
		struct pair pair = { 0 };
		const char *next;

		if (!read_token(reader, pair.key))
			return false;
		if (peek(reader) == '[')
			pair.list = ++reader->at;
		if (pair.list ? !skip_list(reader) : !read_token(reader, pair.value))
			return false;
		next = reader->at;
		if (!read(reader, &pair, item))
			return false;
		reader->at = next;
	}
	return true;
}

struct names {
	char id[MAX_TOKEN];
	char label[MAX_TOKEN];
};

static bool read_name(struct reader *reader, const struct pair *pair, void *item)
{
	struct names *names = item;

	if (!strcmp(pair->key, "id") || !strcmp(pair->key, "label"))
		memcpy(*pair->key == 'i' ? names->id : names->label, pair->value, MAX_TOKEN);
	return true;
}

static bool read_place(struct reader *reader, const struct pair *pair, void *node)
{
	return sim_draft_place(reader->draft, *(uint32_t *)node, pair->key, pair->value,
			       reader->error);
}

static bool read_node(struct reader *reader, const struct pair *pair, void *item)
{
	struct names names = { "", "" };
	uint32_t node;

	if (!strcmp(pair->key, "directed"))
		reader->draft->directed = !strcmp(pair->value, "1");
	if (!pair->list || strcmp(pair->key, "node") != 0)
		return true;
	if (!read_list(reader, pair->list, read_name, &names) ||
	    !sim_topology_add_node(&reader->ids, names.id, &node, reader->error))
		return false;
	if (node != reader->draft->topology->node_count)
		return sim_fail(reader->error, "a second node has the id \"%s\"", names.id);
	return sim_draft_new_node(reader->draft, *names.label ? names.label : names.id,
				  reader->error) &&
	       read_list(reader, pair->list, read_place, &node);
}

struct edge {
	struct sim_arc *link;
	char speed[MAX_TOKEN];
	char speed_unit[MAX_TOKEN];
};

static bool read_attribute(struct reader *reader, const struct pair *pair, void *item)
{
	struct edge *edge = item;
	struct sim_field field;

	if (!strcmp(pair->key, "source") || !strcmp(pair->key, "target"))
		return sim_topology_find_node(
			&reader->ids, pair->value,
			*pair->key == 's' ? &edge->link->from : &edge->link->to, reader->error);
	if (!strcasecmp(pair->key, "LinkSpeed"))
		memcpy(edge->speed, pair->value, MAX_TOKEN);
	if (!strcasecmp(pair->key, "LinkSpeedUnits"))
		memcpy(edge->speed_unit, pair->value, MAX_TOKEN);
	field = sim_field_named(pair->key);
	return sim_draft_figure(edge->link, &field, pair->value, reader->error);
}

static bool read_edge(struct reader *reader, const struct pair *pair, void *item)
{
	struct edge edge = { 0 };

	if (!pair->list || strcmp(pair->key, "edge") != 0)
		return true;
	edge.link = sim_draft_link(reader->draft, reader->error);
	if (!edge.link || !read_list(reader, pair->list, read_attribute, &edge))
		return false;
	sim_draft_zoo_speed(edge.link, edge.speed, edge.speed_unit);
	return (edge.link->from != SIM_NONE && edge.link->to != SIM_NONE) ||
	       sim_fail(reader->error, "an edge lacks its source or target");
}

static bool read_graph(struct reader *reader, const struct pair *pair, void *item)
{
	if (!pair->list || strcmp(pair->key, "graph") != 0)
		return true;
	return read_list(reader, pair->list, read_node, NULL) &&
	       read_list(reader, pair->list, read_edge, NULL);
}

bool sim_gml_read(struct sim_draft *draft, const struct sim_text *text, struct sim_error *error)
{
	char *decoded = sim_text_decode(text, error);
	struct reader reader = { draft, error };
	bool ok = decoded && read_list(&reader, decoded, read_graph, NULL) &&
		  (!*reader.at || sim_fail(error, "bad GML: a ] closes nothing"));

	if (decoded && !ok)
		sim_error_wrap(error, "%s:%u", text->name, sim_line_number(decoded, reader.at));
	sim_topology_fini(&reader.ids);
	sim_free(decoded);
	return ok;
}
