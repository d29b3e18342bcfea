// SPDX-License-Identifier: GPL-2.0-or-later
/* GraphML, as the Internet Topology Zoo and NetworkX write it. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <libxml/parser.h>
#include <libxml/tree.h>

#include "antd/sim/input/formats.h"

#define WHITESPACE " \t\r\n"
#define MAX_KEYS 64
#define MAX_VALUE 128 /* the rest of a longer one is dropped */

/* An attribute that means something here. */
struct key {
	xmlNode *element;
	struct sim_field field;
};

struct reader {
	struct sim_draft *draft;
	struct sim_error *error;
	struct key keys[MAX_KEYS];
	size_t key_count;
	xmlNode *label; /* these three are keys too, or NULL */
	xmlNode *speed;
	xmlNode *speed_unit;
};

/* The first element of that name, from `node` on. */
static xmlNode *find(xmlNode *node, const char *name)
{
	while (node && (node->type != XML_ELEMENT_NODE || strcmp((const char *)node->name, name)))
		node = node->next;
	return node;
}

static const char *text_of(const xmlNode *node)
{
	while (node && node->type != XML_TEXT_NODE)
		node = node->next;
	return node && node->content ? (const char *)node->content : "";
}

static const char *attribute(const xmlNode *element, const char *name)
{
	for (const xmlAttr *at = element->properties; at; at = at->next)
		if (!strcmp((const char *)at->name, name))
			return text_of(at->children);
	return "";
}

static xmlNode *find_with(xmlNode *parent, const char *name, const char *key, const char *value)
{
	xmlNode *child = find(parent->children, name);

	while (child && strcmp(attribute(child, key), value) != 0)
		child = find(child->next, name);
	return child;
}

/* The element's value for a key, else the key's default, else nothing. */
static const char *value_of(xmlNode *element, xmlNode *key, char trimmed[MAX_VALUE])
{
	const char *scope;
	const char *text;
	xmlNode *data;
	size_t length;

	if (!key)
		return "";
	data = find_with(element, "data", "key", attribute(key, "id"));
	scope = attribute(key, "for");
	if (!data &&
	    (!*scope || !strcmp(scope, "all") || !strcmp(scope, (const char *)element->name)))
		data = find(key->children, "default");
	text = data ? text_of(data->children) : "";
	text += strspn(text, WHITESPACE);
	for (length = strlen(text); length && strchr(WHITESPACE, text[length - 1]);)
		length--;
	snprintf(trimmed, MAX_VALUE, "%.*s", (int)length, text);
	return trimmed;
}

static bool read_key(struct reader *reader, xmlNode *element)
{
	const char *name = attribute(element, "attr.name");
	struct key key = { element, sim_field_named(name) };
	const char *scope = attribute(element, "for");
	bool for_nodes = strcmp(scope, "edge") != 0 && strcmp(scope, "graph") != 0;

	if (for_nodes &&
	    (!strcasecmp(name, "label") || (!reader->label && !strcasecmp(name, "name"))))
		reader->label = element;
	if (!strcasecmp(name, "LinkSpeed"))
		reader->speed = element;
	if (!strcasecmp(name, "LinkSpeedUnits"))
		reader->speed_unit = element;
	if (key.field.role < SIM_ROLE_RATE && strcasecmp(name, "Latitude") != 0 &&
	    strcasecmp(name, "Longitude") != 0)
		return true;
	if (reader->key_count == MAX_KEYS)
		return sim_fail(reader->error, "more than %d keys give figures", MAX_KEYS);
	reader->keys[reader->key_count++] = key;
	return true;
}

static bool read_node(struct reader *reader, xmlNode *element)
{
	char value[MAX_VALUE];
	uint32_t node;

	if (!sim_draft_unique_node(reader->draft, attribute(element, "id"), &node, reader->error))
		return false;
	for (struct key *key = reader->keys; key < reader->keys + reader->key_count; key++)
		if (!sim_draft_place(reader->draft, node, attribute(key->element, "attr.name"),
				     value_of(element, key->element, value), reader->error))
			return false;
	return true;
}

static bool read_edge(struct reader *reader, xmlNode *element)
{
	const struct sim_topology *topology = reader->draft->topology;
	struct sim_arc *link = sim_draft_link(reader->draft, reader->error);
	char value[MAX_VALUE];
	char unit[MAX_VALUE];

	if (!link ||
	    !sim_topology_find_node(topology, attribute(element, "source"), &link->from,
				    reader->error) ||
	    !sim_topology_find_node(topology, attribute(element, "target"), &link->to,
				    reader->error))
		return false;
	for (struct key *key = reader->keys; key < reader->keys + reader->key_count; key++)
		if (!sim_draft_figure(link, &key->field, value_of(element, key->element, value),
				      reader->error))
			return false;
	sim_draft_zoo_speed(link, value_of(element, reader->speed, value),
			    value_of(element, reader->speed_unit, unit));
	return true;
}

static bool read_label(struct reader *reader, xmlNode *element)
{
	uint32_t node = sim_topology_node_named(reader->draft->topology, attribute(element, "id"));
	char value[MAX_VALUE];

	sim_draft_label(reader->draft, node, value_of(element, reader->label, value));
	return true;
}

static bool read_all(struct reader *reader, const xmlNode *graph, const char *name,
		     bool (*read)(struct reader *, xmlNode *), const char *file)
{
	for (xmlNode *at = find(graph->children, name); at; at = find(at->next, name))
		if (!read(reader, at))
			return sim_fail_in(reader->error, "%s:%ld", file, xmlGetLineNo(at));
	return true;
}

static bool read_document(struct reader *reader, xmlNode *root, const char *file)
{
	const xmlNode *graph = root ? find(root->children, "graph") : NULL;

	if (!graph)
		return sim_fail(reader->error,
				"%s: this XML has no <graph> element. " SIM_FORMATS_READ, file);
	reader->draft->directed = !strcmp(attribute(graph, "edgedefault"), "directed");
	return read_all(reader, root, "key", read_key, file) &&
	       read_all(reader, graph, "node", read_node, file) &&
	       read_all(reader, graph, "edge", read_edge, file) &&
	       read_all(reader, graph, "node", read_label, file);
}

/* libxml2 goes on after an error; the first is the cause. */
static void keep_first_error(void *context, xmlError *cause)
{
	struct sim_error *error = context;
	const char *message = cause->message ? cause->message : "";

	if (!error->text[0] && cause->level >= XML_ERR_ERROR)
		sim_error_set(error, "%d: bad XML: %.*s", cause->line, (int)strcspn(message, "\n"),
			      message);
}

bool sim_graphml_read(struct sim_draft *draft, const struct sim_text *text, struct sim_error *error)
{
	struct reader reader = { .draft = draft, .error = error };
	struct sim_error syntax = { "" };
	xmlDoc *document;
	bool ok;

	xmlSetStructuredErrorFunc(&syntax, (xmlStructuredErrorFunc)keep_first_error);
	document = xmlReadMemory(text->bytes, (int)text->length, NULL, NULL,
				 XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES);
	xmlSetStructuredErrorFunc(NULL, NULL);
	if (!document)
		return sim_fail(error, "%s:%s", text->name,
				syntax.text[0] ? syntax.text : "1: the file is empty");
	ok = read_document(&reader, xmlDocGetRootElement(document), text->name);
	xmlFreeDoc(document);
	return ok;
}
