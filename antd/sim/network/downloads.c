// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/downloads.h"

/* Sizes follow Pareto's distribution, cut off so that a run's load comes near its mean. */
#define SHAPE 1.2
#define MIN_BYTES 50e3
#define MAX_BYTES 50e6
#define MEAN_BYTES (MIN_BYTES * (SHAPE - pow(MIN_BYTES / MAX_BYTES, SHAPE - 1)) / (SHAPE - 1))

struct sim_download {
	struct sim_downloads *downloads;
	struct sim_connection *connection; /* NULL while the slot is spare */
	struct sim_download *next_spare;
	sim_time start;
};

static void release(struct sim_downloads *downloads, struct sim_download *download)
{
	*download = (struct sim_download){ .downloads = downloads, .next_spare = downloads->spare };
	downloads->spare = download;
}

static bool add_time(struct sim_tally *times, const struct sim_network *network, sim_time start,
		     sim_time end)
{
	if (start < network->measure_from)
		return false;
	sim_tally_deliver(times, end - start, 0);
	return true;
}

static void finish(void *arg)
{
	struct sim_download *download = arg;
	struct sim_downloads *downloads = download->downloads;
	const struct sim_network *network = downloads->tcp->network;

	downloads->finished +=
		add_time(downloads->times, network, download->start, network->clock.now);
	sim_tcp_close(downloads->tcp, download->connection);
	release(downloads, download);
}

static void wait_for_next(struct sim_downloads *downloads, sim_time from)
{
	struct sim_network *network = downloads->tcp->network;
	double gap = 8 * MEAN_BYTES / (network->settings.downloads * 1e6);

	sim_timer_set(&network->clock, downloads->timer,
		      from + sim_from_seconds(sim_random_exponential(&downloads->random, gap)));
}

static void begin(void *arg)
{
	struct sim_downloads *downloads = arg;
	const struct sim_network *network = downloads->tcp->network;
	struct sim_download *download = downloads->spare;
	struct sim_flow flow = sim_flows_draw(downloads->flows, &downloads->random);
	double bytes = MIN_BYTES * pow(1 - ant_random_unit(&downloads->random), -1 / SHAPE);

	flow.id = (uint32_t)ant_random_next(&downloads->random);
	wait_for_next(downloads, network->clock.now);
	/* One that finds every slot in use never finishes. */
	if (!download) {
		add_time(downloads->times, network, network->clock.now,
			 sim_from_seconds(network->settings.duration));
		return;
	}
	downloads->spare = download->next_spare;
	download->start = network->clock.now;
	download->connection = sim_tcp_open(downloads->tcp, flow, finish, download);
	sim_tcp_send(downloads->tcp, download->connection, fmin(bytes, MAX_BYTES));
}

void sim_downloads_init(struct sim_downloads *downloads, struct sim_tcp *tcp,
			const struct sim_flows *flows)
{
	const struct sim_settings *settings = &tcp->network->settings;

	*downloads = (struct sim_downloads){
		.tcp = tcp,
		.flows = flows,
		.random = sim_random_stream((uint64_t)settings->seed, SIM_STREAM_DOWNLOADS),
	};
	if (settings->downloads <= 0)
		return;
	downloads->times = sim_alloc(1, sizeof(*downloads->times));
	downloads->slots = sim_alloc(SIM_MAX_CONNECTIONS, sizeof(*downloads->slots));
	for (uint32_t i = 0; i < SIM_MAX_CONNECTIONS; i++)
		release(downloads, &downloads->slots[i]);
	downloads->timer = sim_timer_new(&tcp->network->clock, begin, downloads);
	wait_for_next(downloads, sim_from_seconds(settings->traffic_from));
}

void sim_downloads_fini(struct sim_downloads *downloads)
{
	sim_free(downloads->slots);
	sim_free(downloads->times);
}

struct sim_tally *sim_downloads_times(const struct sim_downloads *downloads)
{
	const struct sim_network *network = downloads->tcp->network;
	struct sim_tally *times = sim_alloc(1, sizeof(*times));

	*times = *downloads->times;
	for (uint32_t i = 0; i < SIM_MAX_CONNECTIONS; i++)
		if (downloads->slots[i].connection)
			add_time(times, network, downloads->slots[i].start, network->clock.now);
	return times;
}
