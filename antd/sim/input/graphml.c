// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libxml/parser.h>
#include <libxml/tree.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/graphml.h"

#define EARTH_RADIUS_KM 6371.0
#define FIBRE_KM_PER_SECOND 200e3
#define MIN_DELAY 100e-6
#define DEFAULT_DELAY 2e-3
#define WHITESPACE " \t\r\n"

static const struct sim_range latitude_range = { "Latitude", -90, 90, false };
static const struct sim_range longitude_range = { "Longitude", -360, 360, false };

/* In degrees; NAN where the file does not say. */
struct place {
	double latitude;
	double longitude;
};

struct reader {
	struct sim_topology *topology;
	struct sim_error *error;
	xmlNode *latitude_key;
	xmlNode *longitude_key;
	xmlNode *speed_key;
	struct place *places;
	struct sim_arc *links;
	uint32_t link_count;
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

/* The element's value for a key, else the key's default, else NAN. */
static bool read_data(struct reader *reader, xmlNode *element, xmlNode *key,
		      const struct sim_range *range, double *value)
{
	xmlNode *data = key ? find_with(element, "data", "key", attribute(key, "id")) : NULL;
	const char *text;
	char trimmed[64];
	size_t length;

	if (key && !data)
		data = find(key->children, "default");
	text = data ? text_of(data->children) : "";
	text += strspn(text, WHITESPACE);
	for (length = strlen(text); length && strchr(WHITESPACE, text[length - 1]);)
		length--;
	snprintf(trimmed, sizeof(trimmed), "%.*s", (int)length, text);
	*value = NAN;
	return !length || sim_parse_number(trimmed, range, value, reader->error);
}

/* Names must stay usable as fields of the line formats. */
static const char *node_name(const xmlNode *element, const char *key, char name[SIM_MAX_NAME + 2])
{
	snprintf(name, SIM_MAX_NAME + 2, "%s", attribute(element, key));
	for (char *at = name; (at = strpbrk(at, WHITESPACE "#"));)
		*at = '_';
	return name;
}

static bool read_node(struct reader *reader, xmlNode *element)
{
	uint32_t expected = reader->topology->node_count;
	char name[SIM_MAX_NAME + 2];
	struct place *place;
	uint32_t node;

	if (!sim_topology_add_node(reader->topology, node_name(element, "id", name), &node,
				   reader->error))
		return false;
	if (node != expected)
		return sim_fail(reader->error, "a second node has the id \"%s\"", name);
	reader->places = sim_grow(reader->places, node, sizeof(*place));
	place = &reader->places[node];
	return read_data(reader, element, reader->latitude_key, &latitude_range,
			 &place->latitude) &&
	       read_data(reader, element, reader->longitude_key, &longitude_range,
			 &place->longitude);
}

/* Light in fibre along the great circle (the haversine formula). */
static double delay_between(struct place a, struct place b)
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

static bool read_edge(struct reader *reader, xmlNode *element)
{
	char name[SIM_MAX_NAME + 2];
	struct sim_arc link = { 0 };

	if (reader->link_count == SIM_MAX_LINKS)
		return sim_fail(reader->error, "more than the limit of %d links", SIM_MAX_LINKS);
	if (!sim_topology_find_node(reader->topology, node_name(element, "source", name),
				    &link.from, reader->error) ||
	    !sim_topology_find_node(reader->topology, node_name(element, "target", name), &link.to,
				    reader->error) ||
	    !read_data(reader, element, reader->speed_key, &sim_rate_range, &link.rate))
		return false;
	link.delay = delay_between(reader->places[link.from], reader->places[link.to]);
	reader->links = sim_grow(reader->links, reader->link_count, sizeof(link));
	reader->links[reader->link_count++] = link;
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

static int compare_doubles(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

static double *rate_of(struct sim_arc *link)
{
	return &link->rate;
}

static double *delay_of(struct sim_arc *link)
{
	return &link->delay;
}

/* Gives each unknown figure the median of the known ones, and returns how many there were. */
static uint32_t fill_gaps(struct reader *reader, double *(*figure)(struct sim_arc *),
			  double fallback)
{
	double *known = sim_alloc(reader->link_count, sizeof(*known));
	uint32_t count = 0;

	for (uint32_t i = 0; i < reader->link_count; i++)
		if (!isnan(*figure(&reader->links[i])))
			known[count++] = *figure(&reader->links[i]);
	qsort(known, count, sizeof(*known), compare_doubles);
	for (uint32_t i = 0; i < reader->link_count; i++)
		if (isnan(*figure(&reader->links[i])))
			*figure(&reader->links[i]) = count ? known[count / 2] : fallback;
	sim_free(known);
	return reader->link_count - count;
}

static bool read_document(struct reader *reader, xmlNode *root, const char *file,
			  struct sim_graphml_gaps *gaps)
{
	const xmlNode *graph = root ? find(root->children, "graph") : NULL;

	if (!graph)
		return sim_fail(reader->error, "%s: not GraphML: it has no <graph> element", file);
	reader->latitude_key = find_with(root, "key", "attr.name", "Latitude");
	reader->longitude_key = find_with(root, "key", "attr.name", "Longitude");
	reader->speed_key = find_with(root, "key", "attr.name", "LinkSpeedRaw");
	if (!read_all(reader, graph, "node", read_node, file) ||
	    !read_all(reader, graph, "edge", read_edge, file))
		return false;
	gaps->rates = fill_gaps(reader, rate_of, SIM_DEFAULT_RATE);
	gaps->delays = fill_gaps(reader, delay_of, DEFAULT_DELAY);
	for (uint32_t i = 0; i < reader->link_count; i++)
		if (!sim_topology_add_link(reader->topology, reader->links[i], reader->error))
			return false;
	return true;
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

bool sim_graphml_read(struct sim_topology *topology, const struct sim_text *text,
		      struct sim_graphml_gaps *gaps, struct sim_error *error)
{
	struct reader reader = { .topology = topology, .error = error };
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
	ok = read_document(&reader, xmlDocGetRootElement(document), text->name, gaps);
	sim_free(reader.places);
	sim_free(reader.links);
	xmlFreeDoc(document);
	return ok;
}
