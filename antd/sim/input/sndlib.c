// SPDX-License-Identifier: GPL-2.0-or-later
/* A file is sections such as "NODES (", each with a record on a line, up to a line of ")". */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "antd/sim/input/sndlib.h"

#define MAX_TOKENS 256
#define MAX_SECTION 32
#define DEFAULT_UNIT 1e6

/* A line's words, and its shape: "w(ww)" for "Oslo ( 10.7 59.9 )". */
struct record {
	char *words[MAX_TOKENS];
	size_t word_count;
	char shape[MAX_TOKENS + 1];
};

/* It reads the network into `draft`, or else gives the demands to `take`. */
struct reader {
	struct sim_draft *draft;
	sim_demand_taker *take;
	void *context;
	char section[MAX_SECTION];
	long depth;	/* of parentheses */
	double unit;	/* in bit/s; 0 unless the file names one */
	bool off_earth; /* some coordinates are a drawing's, not degrees */
};

/* Parentheses need no spaces around them, and a comma may follow a word. */
static bool split(const struct sim_line *line, struct record *record, struct sim_error *error)
{
	size_t length = 0;

	for (unsigned int i = 0; i < line->field_count; i++) {
		char *last = strchr(line->fields[i], '\0') - 1;

		if (*last == ',')
			*last = '\0';
		for (char *at = line->fields[i]; *at;) {
			size_t word = strcspn(at, "()");

			if (length == MAX_TOKENS)
				return sim_fail(error, "more than the limit of %d fields",
						MAX_TOKENS);
			record->shape[length++] = (char)(word ? 'w' : *at);
			if (word)
				record->words[record->word_count++] = at;
			else
				*at++ = '\0';
			at += word;
		}
	}
	return true;
}

static bool starts_with(const char *text, const char *start)
{
	return !strncasecmp(text, start, strlen(start));
}

static bool read_amount(const char *text, const char *name, double *value, struct sim_error *error)
{
	const struct sim_range range = { name, 0, 1e13, false };

	return sim_parse_number(text, &range, value, error);
}

static bool read_meta(struct reader *reader, const struct record *record, struct sim_error *error)
{
	static const char *const units[] = { "BITPERSEC", "KBITPERSEC", "MBITPERSEC",
					     "GBITPERSEC" };
	const char *last;

	if (!record->word_count ||
	    (strcasecmp(record->words[0], "unit") != 0 && !starts_with(record->words[0], "unit=")))
		return true;
	last = record->words[record->word_count - 1];
	last = strchr(last, '=') ? strchr(last, '=') + 1 : last;
	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++) {
		if (!strcasecmp(last, units[i])) {
			reader->unit = pow(1000, (double)i);
			return true;
		}
	}
	return sim_fail(error,
			"the unit \"%.40s\" is not BITPERSEC, KBITPERSEC, MBITPERSEC or GBITPERSEC",
			last);
}

static bool read_node(struct reader *reader, const struct record *record, struct sim_error *error)
{
	static const struct sim_range range = { "coordinate", -1e12, 1e12, false };
	bool placed = starts_with(record->shape, "w(ww)");
	struct sim_place *place;
	uint32_t node;

	if (!placed && strcmp(record->shape, "w") != 0 && !starts_with(record->shape, "w()"))
		return sim_fail(error, "expected \"node ( longitude latitude )\"");
	if (!sim_draft_unique_node(reader->draft, record->words[0], &node, error))
		return false;
	place = &reader->draft->places[node];
	if (placed && (!sim_parse_number(record->words[1], &range, &place->longitude, error) ||
		       !sim_parse_number(record->words[2], &range, &place->latitude, error)))
		return false;
	reader->off_earth |= fabs(place->longitude) > 180 || fabs(place->latitude) > 90;
	return true;
}

/*
 * Most networks are plans, in which nothing is installed yet. Such a link gets its largest module.
 */
static bool read_capacity(const struct reader *reader, const struct record *record,
			  struct sim_arc *link, struct sim_error *error)
{
	enum {
		INSTALLED = 3,
		FIRST_MODULE = 7
	};
	double capacity;
	double largest = 0;

	for (size_t i = FIRST_MODULE; i < record->word_count; i += 2) {
		if (!read_amount(record->words[i], "module capacity", &capacity, error))
			return false;
		largest = fmax(largest, capacity);
	}
	if (!read_amount(record->words[INSTALLED], "capacity", &capacity, error))
		return false;
	link->guessed_rate = capacity == 0 || reader->unit == 0;
	if (capacity == 0 && largest == 0)
		return true;
	link->rate = (capacity > 0 ? capacity : largest) * (reader->unit ?: DEFAULT_UNIT);
	return (link->rate >= sim_rate_range.min && link->rate <= sim_rate_range.max) ||
	       sim_fail(error, "%s %.10g is not between %.10g and %.10g", sim_rate_range.name,
			link->rate, sim_rate_range.min, sim_rate_range.max);
}

static bool read_link(struct reader *reader, const struct record *record, struct sim_error *error)
{
	const struct sim_topology *topology = reader->draft->topology;
	struct sim_arc *link = sim_draft_link(reader->draft, error);

	if (!link)
		return false;
	if (!starts_with(record->shape, "w(ww)wwww(") || record->word_count % 2 == 0)
		return sim_fail(
			error,
			"expected \"link ( source target ) capacity cost cost cost ( capacity cost ... )\"");
	return sim_topology_find_node(topology, record->words[1], &link->from, error) &&
	       sim_topology_find_node(topology, record->words[2], &link->to, error) &&
	       read_capacity(reader, record, link, error);
}

static bool read_demand(struct reader *reader, const struct record *record, struct sim_error *error)
{
	double routing_unit;
	double value;

	if (strcmp(record->shape, "w(ww)www") != 0)
		return sim_fail(
			error,
			"expected \"demand ( source target ) routing-unit value max-path-length\"");
	return read_amount(record->words[3], "routing unit", &routing_unit, error) &&
	       read_amount(record->words[4], "demand", &value, error) &&
	       reader->take(reader->context, record->words[1], record->words[2],
			    routing_unit * value * (reader->unit ?: DEFAULT_UNIT), error);
}

static bool is_in(const struct reader *reader, const char *section)
{
	return !strcasecmp(reader->section, section);
}

static bool open_section(struct reader *reader, const struct record *record,
			 struct sim_error *error)
{
	if (*record->shape == 'w' && *record->words[0] == '?') {
		for (size_t i = 1; i < record->word_count; i++)
			if (starts_with(record->words[i], "model") ||
			    starts_with(record->words[i], "solution"))
				return sim_fail(
					error,
					"this is SNDlib's model or solution file; give its network file");
		return true;
	}
	if (strcmp(record->shape, "w(") != 0 && strcmp(record->shape, "w()") != 0)
		return sim_fail(error, "expected the start of a section, such as \"NODES (\"");
	snprintf(reader->section, sizeof(reader->section), "%s", record->words[0]);
	reader->depth = !strchr(record->shape, ')');
	return true;
}

static bool read_line(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct reader *reader = context;
	struct record record = { 0 };
	long change = 0;

	/* An admissible path can be long, and only its parentheses matter. */
	for (unsigned int i = 0; i < line->field_count; i++)
		for (const char *at = line->fields[i]; *at; at++)
			change += (*at == '(') - (*at == ')');
	if (reader->depth && is_in(reader, "ADMISSIBLE_PATHS")) {
		reader->depth += change;
		return reader->depth >= 0 || sim_fail(error, "a ) closes nothing");
	}
	if (!split(line, &record, error))
		return false;
	if (!reader->depth)
		return open_section(reader, &record, error);
	if (!strcmp(record.shape, ")")) {
		reader->depth = 0;
		return true;
	}
	if (is_in(reader, "META"))
		return read_meta(reader, &record, error);
	if (change)
		return sim_fail(error, "the parentheses on this line do not match");
	if (reader->draft && is_in(reader, "NODES"))
		return read_node(reader, &record, error);
	if (reader->draft && is_in(reader, "LINKS"))
		return read_link(reader, &record, error);
	return reader->draft || !is_in(reader, "DEMANDS") || read_demand(reader, &record, error);
}

static bool read_file(struct reader *reader, const struct sim_text *text, struct sim_error *error)
{
	return sim_text_each_line(text, read_line, reader, error) &&
	       (!reader->depth ||
		sim_fail(error, "%s: the section %s is never closed", text->name, reader->section));
}

static bool probe_line(void *context, const struct sim_line *line, struct sim_error *error)
{
	bool *found = context;

	*found = starts_with(line->fields[0], "?SNDlib") ||
		 (line->field_count == 2 && !strcmp(line->fields[1], "(") &&
		  (!strcmp(line->fields[0], "META") || !strcmp(line->fields[0], "NODES")));
	return sim_fail(error, "one line is enough");
}

bool sim_sndlib_starts(const struct sim_text *text)
{
	struct sim_error ignored;
	bool found = false;

	sim_text_each_line(text, probe_line, &found, &ignored);
	return found;
}

bool sim_sndlib_read(struct sim_draft *draft, const struct sim_text *text, struct sim_error *error)
{
	struct reader reader = { draft };

	/* Some networks list each direction of a link, and the others one line for both. */
	draft->directed = true;
	if (!read_file(&reader, text, error))
		return false;
	for (uint32_t node = 0; reader.off_earth && node < draft->topology->node_count; node++)
		draft->places[node] = (struct sim_place){ NAN, NAN };
	draft->caveats->rate_rule =
		reader.unit > 0
			? "their largest module, or else the median of the others"
			: "their capacity or largest module as Mbit/s, since the file names no unit";
	return true;
}

bool sim_sndlib_each_demand(const struct sim_text *text, sim_demand_taker *take, void *context,
			    struct sim_error *error)
{
	struct reader reader = { NULL, take, context };

	return read_file(&reader, text, error);
}

static bool stop_at_demand(void *context, const char *source, const char *target, double rate,
			   struct sim_error *error)
{
	return sim_fail(error, "one demand is enough");
}

bool sim_sndlib_has_demands(const struct sim_text *text)
{
	struct sim_error ignored;

	/* A faulty demand counts too, so that reading it reports the fault. */
	return sim_sndlib_starts(text) &&
	       !sim_sndlib_each_demand(text, stop_at_demand, NULL, &ignored);
}
