// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds when a freeze has reached every router whose paths cross this one, however long that takes.
 * A neighbour that was offered the trail answers its frozen advert with a seal once it does not use
 * this router, or has its own neighbours' seals. Trails have no cycles, so the answers come back.
 * (A diffusing computation, after Dijkstra and Scholten, 1980.)
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* With the largest values, these many fit one update. */
#define SEALS_PER_UPDATE 48

bool ant_seal_is_wanted(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return dest->advert.frozen && dest->hops[neighbor->slot].offered;
}

void ant_seal_mark_advert(struct ant_dest *dest, const struct ant_neighbor *neighbor,
			  ant_msg_advert *message)
{
	if (ant_seal_is_wanted(dest, neighbor))
		message->freeze = dest->freezes;
	else if (!message->frozen && message->reach)
		dest->hops[neighbor->slot].offered = true;
}

void ant_seal_wait_out(const struct ant_engine *engine, struct ant_dest *dest)
{
	dest->offered_until = engine->now + ant_reliance_time(engine);
}

bool ant_seal_is_complete(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (!dest->advert.frozen || engine->now < dest->offered_until)
		return false;
	/* One that is away had its own seals before it left. */
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].offered && !ant_neighbor_is_restarting(neighbor))
			return false;
	return true;
}

static void give(struct ant_engine *engine, struct ant_neighbor *neighbor, struct ant_seal seal)
{
	/* A neighbour that acknowledges nothing must not make the queue grow without end. */
	if (darr_len(neighbor->trails->seals) > 2 * (size_t)engine->config.max_routers)
		return;
	darr_push(neighbor->trails->seals, seal);
	ant_channel_expect(engine, neighbor, true);
}

void ant_seal_owe(struct ant_engine *engine, struct ant_dest *dest, struct ant_neighbor *neighbor,
		  const ant_msg_advert *message)
{
	if (dest)
		dest->hops[neighbor->slot].seal_owed = message->freeze;
	if (!message->freeze)
		return;
	if (!dest) {
		give(engine, neighbor, (struct ant_seal){ message->dest, message->freeze });
		return;
	}
	dest->owes_seals = true;
	ant_dest_touch(engine, dest);
}

void ant_seals_give(struct ant_engine *engine, struct ant_dest *dest)
{
	bool complete;

	if (!dest->owes_seals)
		return;
	complete = ant_seal_is_complete(engine, dest);
	dest->owes_seals = false;
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		/* A lost hop may be this neighbour, in an earlier session. */
		if (hop->seal_owed &&
		    (complete || !(dest->lost_hop || ant_hop_is_in_use(dest, neighbor)))) {
			give(engine, neighbor, (struct ant_seal){ dest->id, hop->seal_owed });
			hop->seal_owed = 0;
		}
		dest->owes_seals |= hop->seal_owed != 0;
	}
}

bool ant_seals_push(struct ant_neighbor *neighbor)
{
	ant_msg_seal seals[SEALS_PER_UPDATE], *list[SEALS_PER_UPDATE];
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	update.seals = list;
	update.n_seals = MIN(darr_len(neighbor->trails->seals), SEALS_PER_UPDATE);
	if (!update.n_seals)
		return false;
	for (size_t i = 0; i < update.n_seals; i++) {
		list[i] = &seals[i];
		ant__wire__seal__init(&seals[i]);
		seals[i].dest = neighbor->trails->seals[i].dest;
		seals[i].freeze = neighbor->trails->seals[i].freeze;
	}
	darr_remove_n(neighbor->trails->seals, 0, update.n_seals);
	ant_channel_push(&neighbor->channel, &update, true);
	return true;
}

void ant_seal_receive(struct ant_engine *engine, const struct ant_neighbor *neighbor,
		      const ant_msg_seal *message)
{
	struct ant_dest *dest = ant_dest_find(engine, message->dest);

	/* The trail has been offered again since any earlier freeze. */
	if (!dest || !dest->advert.frozen || message->freeze != dest->freezes)
		return;
	dest->hops[neighbor->slot].offered = false;
	ant_dest_touch(engine, dest);
}
