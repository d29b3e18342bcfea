// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "tests/fuzz/script.h"

/* In a whole script, so that no input is much slower than the rest. */
#define MOST_REPEATS 128

static void wait_a_while(struct world *world, struct input *input)
{
	host_wait(world, (ant_time_t)(1 + take_byte(input)) << take_below(input, 15));
}

/* Long enough for a destination to be forgotten. */
static void stall(struct world *world, struct input *input)
{
	world->now += (ant_time_t)take_byte(input) * (take_chance(input, 2) ? ANT_SECOND : ANT_MS);
	host_wait(world, 0);
}

static void confirm_all(struct world *world, struct input *input)
{
	for (size_t i = 0; i < darr_len(world->routes); i++)
		kernel_answer(world, i, true);
}

static void answer_one(struct world *world, struct input *input)
{
	size_t index = take_byte(input);

	if (darr_len(world->routes))
		kernel_answer(world, index % darr_len(world->routes), take_chance(input, 2));
}

static void change_link(struct world *world, struct input *input)
{
	uint32_t link_id = 1 + take_below(input, LINKS);

	if (take_chance(input, 4))
		ant_engine_link_remove(world->engine, link_id, world->now);
	else
		host_set_link(world, link_id, input);
}

static void carry_traffic(struct world *world, struct input *input)
{
	struct ant_link_reading *reading = &world->readings[1 + take_below(input, LINKS)];
	ant_dest_id_t dest = take_dest(world, input);

	reading->rate_bps = 1000ULL * take_number(input);
	reading->tx_bytes += 100ULL * take_number(input);
	reading->tx_packets += take_number(input);
	reading->rx_bytes = take_number(input);
	reading->dropped_packets += take_chance(input, 4) ? take_number(input) : 0;
	reading->backlog_bytes = take_number(input);
	while (input->size) {
		uint8_t sample = take_byte(input);

		ant_engine_sample(world->engine, dest, sample / 200, 100ULL * sample);
		ant_engine_sample_passage(world->engine, dest,
					  &(struct ant_passage){ sample % 5, 1 + sample % LINKS,
								 sample / 200, sample / 128 });
	}
}

static void originate(struct world *world, struct input *input)
{
	struct prefix prefix = take_prefix(input);
	struct ant_origination origination = { .metric = take_chance(input, 4) };
	struct prefix address = take_prefix(input);

	origination.link_subnet = take_chance(input, 8);
	origination.on_demand = take_chance(input, 4);
	if (take_chance(input, 3))
		ant_engine_withdraw(world->engine, &prefix, world->now);
	else
		ant_engine_originate(world->engine, &prefix, &origination, world->now);
	ant_engine_lookup(world->engine, &address);
}

static void seek(struct world *world, struct input *input)
{
	struct prefix address = take_address(input);

	ant_engine_seek(world->engine, &address, take_below(input, 3) * 8, world->now);
}

static const struct ant_param *take_param(struct input *input)
{
	const struct ant_param *param = ant_param_after(NULL);

	for (unsigned int steps = take_byte(input); steps; steps--)
		param = ant_param_after(ant_param_after(param) ? param : NULL);
	return param;
}

static void configure(struct world *world, struct input *input)
{
	const struct ant_param *param = take_param(input);
	double share = take_byte(input) / 255.0;
	/* The limits that a script can reach lie at the low end of their ranges. */
	double value = fmin(param->min + (param->max - param->min) * pow(share, 8), param->max);

	EXPECT(ant_param_set(&world->config, param,
			     param->type == ANT_PARAM_REAL ? value : round(value)));
	world->config.draining = take_chance(input, 4);
	if (take_chance(input, 8))
		world->config.algorithm = ant_algorithm_at(take_byte(input) % algorithm_count());
	ant_engine_configure(world->engine, &world->config, world->now);
}

static void explain(const struct ant_engine *engine)
{
	for (size_t i = 0; i < darr_len(engine->dests); i++)
		ant_each_neighbor (engine, neighbor)
			EXPECT(ant_hop_explain(engine, engine->dests[i], neighbor));
}

static void command(struct world *world, struct input *input)
{
	uint32_t choice = take_below(input, 16);
	const struct peer *peer = &world->peers[take_below(input, PEERS)];
	ant_dest_id_t dest = take_chance(input, 4) ? 0 : take_dest(world, input);

	if (choice == 0)
		ant_engine_clear_neighbors(world->engine, world->now);
	else if (choice == 1)
		ant_engine_clear_statistics(world->engine);
	else if (choice < 4)
		ant_engine_clear_pheromones(world->engine, world->now);
	else if (choice < 6)
		ant_engine_neighbor_lost(world->engine, peer->link_id, peer->router_id, world->now);
	else if (choice < 9)
		ant_engine_reinstall(world->engine, dest, world->now);
	else if (choice < 13)
		ant_engine_scout(world->engine, dest, world->now);
	else if (choice == 13)
		ant_engine_announce_restart(world->engine, !world->engine->announced, world->now);
	else
		explain(world->engine);
}

static void add_links(struct world *world)
{
	for (uint32_t link_id = 1; link_id <= LINKS; link_id++)
		host_set_link(world, link_id, &(struct input){});
}

static void restart(struct world *world, struct input *input)
{
	bool graceful = !take_chance(input, 4), damaged = take_chance(input, 4);
	uint8_t *state = NULL;
	size_t length = 0;

	if (graceful)
		state = ant_engine_suspend(world->engine, 60 * ANT_SECOND, &length, world->now);
	else
		ant_engine_leave(world->engine, world->now);
	ant_engine_free(world->engine);
	while (damaged && length && input->size) {
		size_t place = take_byte(input) % length;

		state[place] ^= take_byte(input);
	}
	kernel_outlive_engine(world);
	host_start(world, false);
	/* A state that is damaged but well formed vouches for the wrong labels. */
	if (!state || ant_engine_resume(world->engine, state, length) || damaged)
		kernel_flush(world, false);
	XFREE(MTYPE_TMP, state);
	add_links(world);
}

/* Windows, queues and tables fill only under many steps of a kind. */
static void repeat_next(struct world *world, struct input *input)
{
	world->repeats = take_below(input, 64);
	world->varied = take_below(input, 8);
}

static void originate_many(struct world *world, struct input *input)
{
	struct prefix prefix = take_address(input);
	struct ant_origination origination = { take_number(input), take_number(input) };

	for (uint32_t left = take_below(input, 128); left; left--) {
		prefix.u.val[3] = left;
		ant_engine_originate(world->engine, &prefix, &origination, world->now);
	}
}

const struct step steps[] = {
	{ "join", peer_join },
	{ "hello", forge_hello },
	{ "introduction", forge_introduction },
	{ "adverts", forge_adverts },
	{ "request", forge_request },
	{ "freeze-ack", forge_freeze_ack },
	{ "catalog", forge_log },
	{ "ant", forge_ant },
	{ "return", forge_return },
	{ "communicators", forge_communicators },
	{ "seek", forge_seek },
	{ "answer", forge_answer },
	{ "check", forge_check },
	{ "train", forge_train },
	{ "transit", forge_transit },
	{ "beacon", peer_beacon },
	{ "anything", forge_anything },
	{ "replay", peer_replay },
	{ "wait", NULL, wait_a_while },
	{ "stall", NULL, stall },
	{ "confirm", NULL, confirm_all },
	{ "install", NULL, answer_one },
	{ "link", NULL, change_link },
	{ "traffic", NULL, carry_traffic },
	{ "originate", NULL, originate },
	{ "table", NULL, originate_many },
	{ "repeat", NULL, repeat_next },
	{ "miss", NULL, seek },
	{ "configure", NULL, configure },
	{ "command", NULL, command },
	{ "restart", NULL, restart },
};
const size_t step_count = array_size(steps);

size_t algorithm_count(void)
{
	size_t count = 1;

	while (ant_algorithm_at(count))
		count++;
	return count;
}

static void perform(struct world *world, const struct step *step, struct input arguments)
{
	if (getenv("ANTD_FUZZ_TRACE"))
		fprintf(stderr, "%.6f %s\n", ant_seconds(world->now), step->name);
	if (step->by_peer)
		step->by_peer(world, &world->peers[take_below(&arguments, PEERS)], &arguments);
	else
		step->by_host(world, &arguments);
	kernel_check(world);
}

static void take_step(struct world *world, struct input *script)
{
	const struct step *step = &steps[take_below(script, step_count)];
	uint8_t arguments[SCRIPT_ARGUMENT_LIMIT] = {};
	size_t length = take_below(script, SCRIPT_ARGUMENT_LIMIT);
	unsigned int repeats = world->repeats;

	for (size_t i = 0; i < length; i++)
		arguments[i] = take_byte(script);
	world->repeats = 0;
	do {
		perform(world, step, (struct input){ arguments, length });
		arguments[world->varied]++;
	} while (repeats-- && world->backup_repeats-- > 0);
}

/* Options bear on each other, and one step changes only one. */
static void flip_switches(struct ant_config *config, struct input *script)
{
	uint64_t choices = ant_mix(take_byte(script));

	ant_each_param (param) {
		choices = ant_mix(choices + 1);
		if (choices % 3)
			continue;
		if (param->type == ANT_PARAM_BOOL)
			ant_param_set(config, param, !param->initial);
		else if (param->initial == 0)
			ant_param_set(config, param, param->type == ANT_PARAM_UINT ? 2 : 0.3);
	}
}

void script_run(struct input script, void (*tap)(const uint8_t *data, size_t length))
{
	struct world world = { .now = ANT_SECOND, .backup_repeats = MOST_REPEATS, .tap = tap };
	uint8_t flags;

	ant_config_defaults(&world.config);
	world.config.algorithm = ant_algorithm_at(take_byte(&script) % algorithm_count());
	flags = take_byte(&script);
	world.keyed = flags & SCRIPT_KEYED;
	if (flags & SCRIPT_SWITCHES)
		flip_switches(&world.config, &script);
	ant_keyring_add(&world.keys, 1, FUZZ_KEY, strlen(FUZZ_KEY), true, true);
	peers_init(&world);
	host_start(&world, !(flags & SCRIPT_WARM_START));
	add_links(&world);

	while (script.size)
		take_step(&world, &script);

	ant_engine_free(world.engine);
	kernel_flush(&world, false);
	darr_free(world.routes);
}
