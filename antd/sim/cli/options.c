// SPDX-License-Identifier: GPL-2.0-or-later
#include <getopt.h>
#include <string.h>

#include "antd/sim/cli/options.h"
#include "antd/sim/cli/parameters.h"
#include "antd/sim/network/tcp.h"

enum kind {
	FLAG,
	TEXT,
	NUMBER,
	WHOLE,
	CALL
};

struct spec {
	unsigned int group;
	const char *name;
	const char *argument;
	const char *help;
	enum kind kind;
	size_t offset;
	double min;
	double max;
	bool (*call)(struct sim_options *options, const char *text, struct sim_error *error);
};

#define OPTION(field) offsetof(struct sim_options, field)
#define REQUEST(field) OPTION(request.field)
#define SETTING(field) OPTION(request.settings.field)

static bool add_change(struct sim_options *options, const char *text, struct sim_error *error)
{
	struct sim_request *request = &options->request;

	if (request->change_count == SIM_MAX_CHANGES)
		return sim_fail(error, "more than %d changes need a scenario file",
				SIM_MAX_CHANGES);
	request->changes[request->change_count++] = text;
	return true;
}

static bool set_bottleneck(struct sim_options *options, const char *text, struct sim_error *error)
{
	return sim_parse_bottleneck(text, &options->request.settings.bottleneck, error);
}

static bool set_load_sharing(struct sim_options *options, const char *text, struct sim_error *error)
{
	options->request.settings.spraying = !strcmp(text, "per-packet");
	return options->request.settings.spraying || !strcmp(text, "per-flow") ||
	       sim_fail(error, "expected per-flow or per-packet, not \"%.40s\"", text);
}

static const struct spec specs[] = {
	{ SIM_OPTIONS_TOPOLOGY, "topology", "FILE",
	  "links in a file; or ring:N grid:RxC random:N scale-free:N moving:N", TEXT,
	  REQUEST(topology) },
	{ SIM_OPTIONS_TOPOLOGY, "capacity", "MBIT", "give every link this rate", NUMBER,
	  REQUEST(capacity), 1e-3, 1e7 },
	{ SIM_OPTIONS_TOPOLOGY, "rates", "FILE",
	  "the rates of some links, in rows such as \"a b 50M\"", TEXT, REQUEST(rates) },
	{ SIM_OPTIONS_TOPOLOGY, "rate-scale", "FACTOR", "multiply every link's rate", NUMBER,
	  REQUEST(rate_scale), 1e-9, 1e6 },
	{ SIM_OPTIONS_DEMAND, "demand", "MODEL",
	  "uniform, gravity, capacity, gateways[:NODE,...], sessions, hotspot:NODE or a file", TEXT,
	  REQUEST(demand) },
	{ SIM_OPTIONS_LOAD, "offered", "MBIT", "total traffic", NUMBER, REQUEST(offered), 0, 1e7 },
	{ SIM_OPTIONS_LOAD, "load", "FRACTION", "total traffic, as a share of the optimum", NUMBER,
	  REQUEST(load), 0, 10 },
	{ SIM_OPTIONS_RUN | SIM_OPTIONS_REPORT, "algorithm", "NAME", "see \"antsim algorithms\"",
	  TEXT, REQUEST(algorithm) },
	{ SIM_OPTIONS_RUN | SIM_OPTIONS_REPORT, "set", "NAME=VALUE",
	  "see \"antsim parameters\"; may be repeated", CALL, .call = sim_parameter_set },
	{ SIM_OPTIONS_RUN, "scenario", "FILE", "timed failures, rate changes and hotspots", TEXT,
	  REQUEST(scenario) },
	{ SIM_OPTIONS_RUN, "change", "LINE", "one line of a scenario; may be repeated", CALL,
	  .call = add_change },
	{ SIM_OPTIONS_RUN, "tcp", "N", "TCP connections, between pairs drawn by demand", WHOLE,
	  SETTING(connections), 1, SIM_MAX_CONNECTIONS },
	{ SIM_OPTIONS_RUN, "downloads", "MBIT", "mean traffic of downloads of heavy-tailed sizes",
	  NUMBER, SETTING(downloads), 1e-3, 1e5 },
	{ SIM_OPTIONS_RUN, "videos", "N", "players that fetch video in pieces", WHOLE,
	  SETTING(videos), 1, SIM_MAX_CONNECTIONS },
	{ SIM_OPTIONS_RUN, "video-rate", "MBIT", "of each video", NUMBER, SETTING(video_rate), 0.01,
	  1000 },
	{ SIM_OPTIONS_RUN, "calls", "N", "voice calls", WHOLE, SETTING(calls), 1,
	  SIM_MAX_CONNECTIONS },
	{ SIM_OPTIONS_RUN, "outside", "NODE", "is the Internet, and its links are uplinks", TEXT,
	  REQUEST(outside) },
	{ SIM_OPTIONS_RUN, "duration", "SECONDS", "simulated time", NUMBER, SETTING(duration), 1e-3,
	  SIM_MAX_SECONDS },
	{ SIM_OPTIONS_RUN | SIM_OPTIONS_REPORT, "seed", "N",
	  "of the traffic, the hashes and the ants", WHOLE, SETTING(seed), 0, UINT32_MAX },
	{ SIM_OPTIONS_RUN, "traffic-from", "SECONDS", "when data starts", NUMBER,
	  SETTING(traffic_from), 0, SIM_MAX_SECONDS },
	{ SIM_OPTIONS_RUN, "measure-from", "SECONDS", "when measuring starts (default: half way)",
	  NUMBER, SETTING(measure_from), 0, SIM_MAX_SECONDS },
	{ SIM_OPTIONS_RUN, "packet-size", "BYTES", "of data, with all headers", WHOLE,
	  SETTING(packet_size), 40, 65535 },
	{ SIM_OPTIONS_RUN, "flows", "N", "for each ordered pair of nodes", WHOLE, SETTING(flows), 1,
	  1e9 },
	{ SIM_OPTIONS_RUN | SIM_OPTIONS_REPORT, "buffer", "SECONDS",
	  "size of each queue, at its link's rate", NUMBER, SETTING(buffer), 0, 100 },
	{ SIM_OPTIONS_RUN, "buffer-packets", "N", "size of each queue, instead of --buffer", WHOLE,
	  SETTING(buffer_packets), 1, 1e6 },
	{ SIM_OPTIONS_RUN, "no-priority-queue", NULL, "control packets wait with the data", FLAG,
	  SETTING(no_priority_queue) },
	{ SIM_OPTIONS_RUN, "bottleneck", "KIND",
	  "local, or beyond the routers: fifo, policer or flow-queue", CALL,
	  .call = set_bottleneck },
	{ SIM_OPTIONS_RUN, "stated-rate", "MBIT", "tell routers that every link has this rate",
	  NUMBER, SETTING(stated_rate), 0, 1e7 },
	{ SIM_OPTIONS_RUN, "link-loss", "PERCENT", "random loss on every link", NUMBER,
	  SETTING(link_loss), 0, 100 },
	{ SIM_OPTIONS_RUN, "install-delay", "SECONDS", "from a route change to the kernel", NUMBER,
	  SETTING(install_delay), 0, 10 },
	{ SIM_OPTIONS_RUN, "load-sharing", "UNIT", "per-flow or per-packet, as on the routers",
	  CALL, .call = set_load_sharing },
	{ SIM_OPTIONS_RUN, "shape", NULL, "as \"ant-routing shape\" on every link", FLAG,
	  SETTING(shaping) },
	{ SIM_OPTIONS_RUN, "per-packet", NULL, "forward each packet at random, with no loop guard",
	  FLAG, SETTING(per_packet) },
	{ SIM_OPTIONS_RUN, "unknown-rates", NULL, "do not tell routers their links' rates", FLAG,
	  SETTING(unknown_rates) },
	{ SIM_OPTIONS_RUN, "authenticate", NULL, "sign and check every control packet", FLAG,
	  SETTING(authenticate) },
	{ SIM_OPTIONS_FILES, "series", "FILE", "write a time series as CSV", TEXT, OPTION(series) },
	{ SIM_OPTIONS_FILES, "interval", "SECONDS", "between its rows", NUMBER, SETTING(interval),
	  1e-3, SIM_MAX_SECONDS },
	{ SIM_OPTIONS_FILES, "links", "FILE", "write each link's load and loss as CSV", TEXT,
	  OPTION(links) },
	{ SIM_OPTIONS_FILES, "events", "FILE", "write what \"show ant-routing events\" would list",
	  TEXT, OPTION(events) },
	{ SIM_OPTIONS_REPORT, "output", "FILE", "write the page there (default: standard output)",
	  TEXT, OPTION(output) },
	{ SIM_OPTIONS_SPLIT, "split", NULL, "also print fixed weights that reach the optimum", FLAG,
	  OPTION(split) },
	{ SIM_OPTIONS_TUNE, "vary", "NAME[=MIN:MAX]", "a parameter to search; may be repeated",
	  CALL, .call = sim_parameter_vary },
	{ SIM_OPTIONS_TUNE, "particles", "N", "size of the swarm", WHOLE, OPTION(particles), 2,
	  1000 },
	{ SIM_OPTIONS_TUNE, "rounds", "N", "runs for each particle", WHOLE, OPTION(rounds), 1,
	  10000 },
	{ SIM_OPTIONS_TUNE, "loss-cost", "SECONDS", "the delay that a lost packet counts as",
	  NUMBER, OPTION(loss_cost), 0, 1000 },
	{ SIM_OPTIONS_JSON, "json", NULL, "print JSON", FLAG, OPTION(json) },
	{ ~0U, "help", NULL, "print this", FLAG, OPTION(help) },
};

#define SPEC_COUNT (sizeof(specs) / sizeof(*specs))
#define FIRST_SPEC 256 /* getopt's own results are characters */

static void set_defaults(struct sim_options *options, unsigned int groups)
{
	*options = (struct sim_options){ .particles = 10, .rounds = 10, .loss_cost = 1 };
	sim_request_defaults(&options->request);
	options->request.picks_load = groups & SIM_OPTIONS_REPORT;
	/* A report is about a real network, where a uniform demand fills only the slowest leaf. */
	if (groups & SIM_OPTIONS_REPORT)
		options->request.default_demand = "capacity";
}

static bool store(struct sim_options *options, const struct spec *spec, const char *text,
		  struct sim_error *error)
{
	struct sim_range range = { "the value", spec->min, spec->max, spec->kind == WHOLE };
	void *field = (char *)options + spec->offset;

	if (spec->kind == FLAG)
		*(bool *)field = true;
	else if (spec->kind == TEXT)
		*(const char **)field = text;
	else if (spec->kind == CALL)
		return spec->call(options, text, error);
	else
		return sim_parse_number(text, &range, field, error);
	return true;
}

bool sim_options_parse(struct sim_options *options, unsigned int groups, int argc, char **argv,
		       struct sim_error *error)
{
	struct option known[SPEC_COUNT + 1] = { 0 };
	size_t count = 0;
	int found;

	set_defaults(options, groups);
	for (size_t i = 0; i < SPEC_COUNT; i++)
		if (specs[i].group & groups)
			known[count++] = (struct option){ specs[i].name, specs[i].argument != NULL,
							  NULL, FIRST_SPEC + (int)i };
	for (int at = optind; (found = getopt_long(argc, argv, "+:", known, NULL)) != -1;
	     at = optind) {
		if (found == ':')
			return sim_fail(error, "%s needs a value", argv[at]);
		if (found < FIRST_SPEC)
			return sim_fail(error,
					"%s is not an option of %s; see \"antsim %s --help\"",
					argv[at], argv[0], argv[0]);
		if (!store(options, &specs[found - FIRST_SPEC], optarg, error))
			return sim_fail_in(error, "--%s", specs[found - FIRST_SPEC].name);
	}
	return optind == argc || sim_fail(error, "unexpected argument \"%s\"", argv[optind]);
}

static void print_default(const struct spec *spec, const void *field)
{
	if (spec->kind == TEXT && *(const char *const *)field)
		printf(" (default: %s)", *(const char *const *)field);
	if ((spec->kind == NUMBER || spec->kind == WHOLE) && *(const double *)field >= spec->min)
		printf(" (default: %g)", *(const double *)field);
}

void sim_options_help(unsigned int groups)
{
	struct sim_options defaults;

	set_defaults(&defaults, groups);
	defaults.request.demand = defaults.request.default_demand;
	for (const struct spec *spec = specs; spec < specs + SPEC_COUNT; spec++) {
		if (!(spec->group & groups))
			continue;
		printf("  --%s %-*s %s", spec->name, 22 - (int)strlen(spec->name),
		       spec->argument ? spec->argument : "", spec->help);
		print_default(spec, (const char *)&defaults + spec->offset);
		putchar('\n');
	}
}
