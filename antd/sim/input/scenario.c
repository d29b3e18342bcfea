// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "antd/sim/base/alloc.h"
#include "antd/sim/input/scenario.h"

#define HEADER "antsim-scenario"
#define FORMAT_VERSION "1"

static const struct sim_range time_range = { "time (seconds)", 0, SIM_MAX_SECONDS, false };
static const struct sim_range loss_range = { "loss (percent)", 0, 100, false };
static const struct sim_range any_rate_range = { "rate (bit/s)", 0, 1e13, false };
static const struct sim_range buffer_range = { "buffer (seconds)", 0, 100, false };
static const struct sim_range mtu_range = { "MTU (bytes)", 68, 65535, true };
static const struct sim_range by_name = { "bottleneck" };

static const struct action {
	const char *subject;
	const char *verb;
	enum sim_change_kind kind;
	const struct sim_range *value;
} actions[] = {
	{ "link", "up", SIM_LINK_UP, NULL },
	{ "link", "down", SIM_LINK_DOWN, NULL },
	{ "link", "silent", SIM_LINK_SILENT, NULL },
	{ "link", "one-way", SIM_LINK_ONE_WAY, NULL },
	{ "link", "rate", SIM_LINK_RATE, &sim_rate_range },
	{ "link", "loss", SIM_LINK_LOSS, &loss_range },
	{ "link", "stated-rate", SIM_LINK_STATED_RATE, &any_rate_range },
	{ "link", "buffer", SIM_LINK_BUFFER, &buffer_range },
	{ "link", "bottleneck", SIM_LINK_BOTTLENECK, &by_name },
	{ "link", "mtu", SIM_LINK_MTU, &mtu_range },
	{ "node", "up", SIM_NODE_UP, NULL },
	{ "node", "down", SIM_NODE_DOWN, NULL },
	{ "node", "silent", SIM_NODE_SILENT, NULL },
	{ "node", "stall", SIM_NODE_STALL, NULL },
	{ "node", "no-forwarding", SIM_NODE_NO_FORWARDING, NULL },
	{ "node", "firewall", SIM_NODE_FIREWALL, NULL },
	{ "node", "hotspot", SIM_HOTSPOT, &any_rate_range },
	{ "traffic", "offered", SIM_OFFERED, &any_rate_range },
};

struct reader {
	struct sim_scenario *scenario;
	const struct sim_topology *topology;
	bool has_header;
};

void sim_scenario_fini(struct sim_scenario *scenario)
{
	sim_free(scenario->changes);
	*scenario = (struct sim_scenario){ 0 };
}

void sim_scenario_add(struct sim_scenario *scenario, struct sim_change change)
{
	scenario->changes = sim_grow(scenario->changes, scenario->count, sizeof(change));
	change.order = scenario->count;
	scenario->changes[scenario->count++] = change;
}

static int compare_changes(const void *left, const void *right)
{
	const struct sim_change *a = left;
	const struct sim_change *b = right;

	if (a->when != b->when)
		return a->when < b->when ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

void sim_scenario_sort(struct sim_scenario *scenario)
{
	if (scenario->count)
		qsort(scenario->changes, scenario->count, sizeof(struct sim_change),
		      compare_changes);
}

static bool read_header(const struct sim_line *line, struct sim_error *error)
{
	if (line->field_count != 2 || strcasecmp(line->fields[0], HEADER) != 0)
		return sim_fail(error, "a scenario begins with \"" HEADER " " FORMAT_VERSION "\"");
	if (strcmp(line->fields[1], FORMAT_VERSION) != 0)
		return sim_fail(error, "format version %.20s is unknown; this antsim reads %s",
				line->fields[1], FORMAT_VERSION);
	return true;
}

static const struct action *find_action(const struct sim_line *line, unsigned int verb)
{
	for (size_t i = 0; i < sizeof(actions) / sizeof(*actions); i++)
		if (line->field_count == verb + (actions[i].value ? 2 : 1) &&
		    !strcasecmp(line->fields[1], actions[i].subject) &&
		    !strcasecmp(line->fields[verb], actions[i].verb))
			return &actions[i];
	return NULL;
}

bool sim_parse_bottleneck(const char *name, enum sim_bottleneck *bottleneck,
			  struct sim_error *error)
{
	static const char *const names[] = { "local", "fifo", "policer", "flow-queue" };

	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		if (!strcasecmp(name, names[i])) {
			*bottleneck = (enum sim_bottleneck)i;
			return true;
		}
	}
	return sim_fail(error, "bottleneck \"%.40s\" is not local, fifo, policer or flow-queue",
			name);
}

static bool read_value(const char *text, const struct sim_range *range, double *value,
		       struct sim_error *error)
{
	enum sim_bottleneck bottleneck;

	if (range != &by_name)
		return sim_parse_number(text, range, value, error);
	if (!sim_parse_bottleneck(text, &bottleneck, error))
		return false;
	*value = bottleneck;
	return true;
}

static bool read_change(struct reader *reader, const struct sim_line *line, struct sim_error *error)
{
	bool on_link = line->field_count > 1 && !strcasecmp(line->fields[1], "link");
	bool on_node = line->field_count > 1 && !strcasecmp(line->fields[1], "node");
	unsigned int verb = on_link ? 4 : on_node ? 3 : 2;
	const struct action *action = find_action(line, verb);
	struct sim_change change = { 0 };
	double seconds;

	if (!action)
		return sim_fail(
			error,
			"expected \"SECONDS link A B up|down|silent|one-way|rate BITS|loss PERCENT|stated-rate BITS|buffer SECONDS|bottleneck KIND|mtu BYTES\", \"SECONDS node A up|down|silent|stall|no-forwarding|firewall|hotspot BITS\" or \"SECONDS traffic offered BITS\"");
	if (!sim_parse_number(line->fields[0], &time_range, &seconds, error))
		return false;
	if (on_link && !sim_topology_find_link(reader->topology, line->fields[2], line->fields[3],
					       &change.target, error))
		return false;
	if (on_node &&
	    !sim_topology_find_node(reader->topology, line->fields[2], &change.target, error))
		return false;
	if (action->value &&
	    !read_value(line->fields[verb + 1], action->value, &change.value, error))
		return false;
	change.when = sim_from_seconds(seconds);
	change.kind = action->kind;
	sim_scenario_add(reader->scenario, change);
	return true;
}

static bool read_line(void *context, const struct sim_line *line, struct sim_error *error)
{
	struct reader *reader = context;

	if (reader->has_header)
		return read_change(reader, line, error);
	reader->has_header = true;
	return read_header(line, error);
}

bool sim_scenario_read(struct sim_scenario *scenario, const struct sim_topology *topology,
		       const struct sim_text *text, struct sim_error *error)
{
	struct reader reader = { scenario, topology, false };

	if (!sim_text_each_line(text, read_line, &reader, error))
		return false;
	sim_scenario_sort(scenario);
	return reader.has_header || sim_fail(error, "%s: the file is empty", text->name);
}

bool sim_scenario_read_change(struct sim_scenario *scenario, const struct sim_topology *topology,
			      const char *change, struct sim_error *error)
{
	struct reader reader = { scenario, topology, true };
	struct sim_text text = { change, sim_strdup(change), strlen(change) };
	bool ok = sim_text_each_line(&text, read_line, &reader, error);

	sim_free(text.bytes);
	sim_scenario_sort(scenario);
	return ok;
}
