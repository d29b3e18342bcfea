// SPDX-License-Identifier: GPL-2.0-or-later
#include "antd/sim/base/alloc.h"
#include "antd/sim/network/videos.h"

#define TICK (10 * SIM_MILLISECOND)
#define PIECE (2 * SIM_SECOND)
#define BUFFER (10 * SIM_SECOND)

struct sim_player {
	struct sim_connection *connection;
	sim_time start;
	sim_time buffered;
	bool fetching;
	bool playing;
};

static void take_piece(void *arg)
{
	struct sim_player *player = arg;

	player->buffered += PIECE;
	player->fetching = false;
}

static void play(struct sim_videos *videos, struct sim_player *player)
{
	const struct sim_network *network = videos->tcp->network;
	bool was_playing = player->playing;

	player->playing = player->buffered >= TICK;
	if (player->playing)
		player->buffered -= TICK;
	if (network->clock.now >= network->measure_from) {
		videos->ticks++;
		videos->stalled_ticks += !player->playing;
		videos->stalls += was_playing && !player->playing;
	}
	if (!player->fetching && player->buffered + PIECE <= BUFFER) {
		player->fetching = true;
		sim_tcp_send(videos->tcp, player->connection,
			     network->settings.video_rate * 1e6 / 8 * sim_to_seconds(PIECE));
	}
}

static void tick(void *arg)
{
	struct sim_videos *videos = arg;
	struct sim_clock *clock = &videos->tcp->network->clock;

	for (uint32_t i = 0; i < videos->count; i++)
		if (videos->players[i].start <= clock->now)
			play(videos, &videos->players[i]);
	sim_timer_set(clock, videos->timer, clock->now + TICK);
}

void sim_videos_init(struct sim_videos *videos, struct sim_tcp *tcp,
		     const struct sim_demand *demand)
{
	const struct sim_settings *settings = &tcp->network->settings;
	struct ant_random random = sim_random_stream((uint64_t)settings->seed, SIM_STREAM_VIDEOS);
	struct sim_flow *flows;

	*videos = (struct sim_videos){ .tcp = tcp, .count = (uint32_t)settings->videos };
	if (!videos->count)
		return;
	videos->players = sim_alloc(videos->count, sizeof(*videos->players));
	flows = sim_flows_deal(demand, videos->count, &random);
	for (uint32_t i = 0; i < videos->count; i++) {
		struct sim_player *player = &videos->players[i];

		player->connection = sim_tcp_open(tcp, flows[i], take_piece, player);
		/* They start within the time of one piece, so as not to fetch in step. */
		player->start =
			sim_from_seconds(settings->traffic_from) + sim_random_below(&random, PIECE);
	}
	sim_free(flows);
	videos->timer = sim_timer_new(&tcp->network->clock, tick, videos);
	sim_timer_set(&tcp->network->clock, videos->timer, 0);
}

void sim_videos_fini(struct sim_videos *videos)
{
	sim_free(videos->players);
}
