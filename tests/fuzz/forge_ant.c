// SPDX-License-Identifier: GPL-2.0-or-later
/* Ants whose paths pass validation. */
#include <zebra.h>

#include "tests/fuzz/world.h"

#include "antd/engine/colony/internal.h"

#define LONG_PATH_IDS 1000

/* An unknown field, and after it a field 0, which protobuf-c decodes but cannot encode again. */
static uint8_t odd_bytes[] = { 1, 0x80, 0, 1 };
static ProtobufCMessageUnknownField odd_field = { 99, PROTOBUF_C_WIRE_TYPE_VARINT,
						  sizeof(odd_bytes), odd_bytes };

struct forged_ant {
	ant_msg_ant ant;
	uint32_t routers[ANT_MAX_PATH], entries[ANT_MAX_PATH], times[ANT_MAX_PATH];
};

static void begin(struct forged_ant *forged, ant_dest_id_t dest, struct input *input)
{
	ant__wire__ant__init(&forged->ant);
	forged->ant.base.unknown_fields = &odd_field;
	forged->ant.base.n_unknown_fields = take_chance(input, 4);
	forged->ant.dest = dest;
	forged->ant.routers = forged->routers;
	forged->ant.entries = forged->entries;
	forged->ant.times = forged->times;
}

static void visit(ant_msg_ant *ant, uint32_t router_id, uint32_t entry, uint32_t time)
{
	if (ant->n_routers == ANT_MAX_PATH || ant_has_visited(ant, router_id))
		return;
	ant->routers[ant->n_routers] = router_id;
	ant->entries[ant->n_routers] = entry;
	ant->times[ant->n_routers] = time;
	ant->n_entries = ant->n_times = ++ant->n_routers;
}

static void wander(ant_msg_ant *ant, struct input *input)
{
	uint32_t strangers = take_chance(input, 16) ? take_below(input, ANT_MAX_PATH) : 0;

	for (uint32_t i = 0; i < strangers; i++)
		visit(ant, LONG_PATH_IDS + i, i, 1U << i % 32);
	for (uint32_t left = take_below(input, 4); left; left--) {
		uint32_t router_id = 1 + take_below(input, 8), entry = take_number(input);

		visit(ant, router_id, entry, take_number(input));
	}
}

static void send_ant(struct world *world, struct peer *peer, ant_msg_ant *ant, struct input *input)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	ant_msg_surveyed surveyed = ANT__WIRE__SURVEYED__INIT, *survey[ANT_MAX_SURVEY];
	ant_msg_surveyed_uplink uplink = ANT__WIRE__SURVEYED_UPLINK__INIT, *uplinks[] = { &uplink };

	ant->special = take_chance(input, 2);
	ant->age = take_number(input);
	ant->hops = take_number(input);
	ant->cost = take_up_to(input, ANT_MAX_TIME_CODE);
	ant->congestion = take_up_to(input, ANT_MAX_TIME_CODE);
	ant->headroom = take_byte(input);
	surveyed.delay = take_up_to(input, ANT_MAX_TIME_CODE);
	surveyed.load = take_number(input);
	surveyed.distance = take_up_to(input, ANT_MAX_TIME_CODE);
	surveyed.capacity = uplink.download_capacity = take_number(input);
	surveyed.loss = uplink.state = take_number(input);
	surveyed.interface = uplink.interface = take_name(input);
	ant->scout = take_chance(input, 2);
	ant->share = take_number(input);
	ant->survey_start = take_chance(input, 2) ? take_number(input) : 0;
	ant->survey_total = take_number(input);
	ant->uplinks = uplinks;
	ant->n_uplinks = take_chance(input, 2);
	ant->survey = survey;
	for (uint32_t left = take_up_to(input, ANT_MAX_SURVEY); left; left--)
		survey[ant->n_survey++] = &surveyed;
	packet.ant = ant;
	packet.stamp = take_number(input);
	peer_send(world, peer, &packet, (struct input){});
}

static void visit_engine(const struct world *world, ant_msg_ant *ant, const struct peer *from)
{
	const struct ant_neighbor *neighbor = peer_neighbor(world, from);

	visit(ant, from->router_id, 0, 1);
	visit(ant, SELF, neighbor ? neighbor->slot : PEERS, 1);
}

void forge_ant(struct world *world, struct peer *peer, struct input *input)
{
	struct forged_ant forged;
	ant_msg_ant *ant = &forged.ant;

	begin(&forged, take_dest(world, input), input);
	ant->backward = take_chance(input, 2);
	ant->timed = take_chance(input, 2);
	ant->wants_survey = take_chance(input, 2);
	ant->kind = take_chance(input, 2) ? take_below(input, ANT_KIND_COUNT + 1) : 0;
	ant->mark = take_number(input);
	wander(ant, input);
	if (ant->backward)
		visit_engine(world, ant, &world->peers[take_below(input, PEERS)]);
	visit(ant, peer->router_id, 0, take_number(input));
	if (ant->backward)
		wander(ant, input);
	send_ant(world, peer, ant, input);
}

/* Sends home the last ant that the engine sent this way. */
void forge_return(struct world *world, struct peer *peer, struct input *input)
{
	static struct ant_arena arena;
	struct forged_ant forged;
	ant_msg_ant *ant = &forged.ant;
	ant_msg_packet *sent;

	if (!peer->last_ant.length)
		return;
	EXPECT(!ant_wire_decode(&arena, peer->last_ant.data, peer->last_ant.length, &sent));
	begin(&forged, sent->ant->dest, input);
	ant->backward = true;
	ant->kind = sent->ant->kind;
	ant->mark = sent->ant->mark;
	ant->timed = sent->ant->timed;
	ant->wants_survey = sent->ant->wants_survey;
	for (size_t i = 0; i < sent->ant->n_routers; i++)
		visit(ant, sent->ant->routers[i], sent->ant->entries[i], sent->ant->times[i]);
	visit(ant, peer->router_id, 0, take_number(input));
	wander(ant, input);
	if (ant->kind == ANT_KIND_SWEEP)
		ant->dest = ant->routers[ant->n_routers - 1];
	send_ant(world, peer, ant, input);
}
