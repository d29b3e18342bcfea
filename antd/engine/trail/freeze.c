// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds when a freeze has reached every router whose paths cross this one, however long that takes.
 * A neighbour that was offered the trail acknowledges its frozen advert once it does not use this
 * router, or has its own neighbours' acks. Trails have no cycles, so the answers come back.
 * (A diffusing computation, after Dijkstra and Scholten, 1980.)
 */
#include <zebra.h>

#include "antd/engine/trail/internal.h"

/* With the largest values, these many fit one update. */
#define ACKS_PER_UPDATE 48

bool ant_freeze_wants_ack(const struct ant_dest *dest, const struct ant_neighbor *neighbor)
{
	return dest->advert.frozen && dest->hops[neighbor->slot].offered;
}

/* Rule F3. */
void ant_freeze_mark_advert(struct ant_dest *dest, const struct ant_neighbor *neighbor,
			    ant_msg_advert *message)
{
	if (ant_freeze_wants_ack(dest, neighbor))
		message->freeze = dest->freezes;
	else if (!message->frozen && message->reach)
		dest->hops[neighbor->slot].offered = true;
}

void ant_freeze_wait_out(const struct ant_engine *engine, struct ant_dest *dest)
{
	dest->offered_until = engine->now + ant_reliance_time(engine);
}

/* Rule F5. */
bool ant_freeze_is_complete(const struct ant_engine *engine, const struct ant_dest *dest)
{
	if (!dest->advert.frozen || engine->now < dest->offered_until)
		return false;
	/*
	 * A neighbour that is away in a graceful restart cannot answer. It need not, for its own
	 * freeze was complete before it left.
	 */
	ant_each_neighbor (engine, neighbor)
		if (dest->hops[neighbor->slot].offered && !ant_neighbor_is_restarting(neighbor))
			return false;
	return true;
}

static void give(struct ant_engine *engine, struct ant_neighbor *neighbor,
		 struct ant_freeze_ack ack)
{
	/* A neighbour that acknowledges nothing must not make the queue grow without end. */
	if (darr_len(neighbor->trails->freeze_acks) > 2 * (size_t)engine->config.max_routers)
		return;
	darr_push(neighbor->trails->freeze_acks, ack);
	ant_channel_expect(engine, neighbor, true);
}

void ant_freeze_owe_ack(struct ant_engine *engine, struct ant_dest *dest,
			struct ant_neighbor *neighbor, const ant_msg_advert *message)
{
	if (dest)
		dest->hops[neighbor->slot].freeze_ack_owed = message->freeze;
	if (!message->freeze)
		return;
	if (!dest) {
		give(engine, neighbor, (struct ant_freeze_ack){ message->dest, message->freeze });
		return;
	}
	dest->owes_freeze_acks = true;
	ant_dest_touch(engine, dest);
}

/* Rule F4. */
void ant_freeze_give_acks(struct ant_engine *engine, struct ant_dest *dest)
{
	bool complete;

	if (!dest->owes_freeze_acks)
		return;
	complete = ant_freeze_is_complete(engine, dest);
	dest->owes_freeze_acks = false;
	ant_each_neighbor (engine, neighbor) {
		struct ant_hop *hop = &dest->hops[neighbor->slot];

		/* A lost hop may be this neighbour, in an earlier session. */
		if (hop->freeze_ack_owed &&
		    (complete || !(dest->lost_hop || ant_hop_is_in_use(dest, neighbor)))) {
			give(engine, neighbor,
			     (struct ant_freeze_ack){ dest->id, hop->freeze_ack_owed });
			hop->freeze_ack_owed = 0;
		}
		dest->owes_freeze_acks |= hop->freeze_ack_owed != 0;
	}
}

bool ant_freeze_push_acks(struct ant_neighbor *neighbor)
{
	ant_msg_freeze_ack acks[ACKS_PER_UPDATE], *list[ACKS_PER_UPDATE];
	ant_msg_update update = ANT__WIRE__UPDATE__INIT;

	update.freeze_acks = list;
	update.n_freeze_acks = MIN(darr_len(neighbor->trails->freeze_acks), ACKS_PER_UPDATE);
	if (!update.n_freeze_acks)
		return false;
	for (size_t i = 0; i < update.n_freeze_acks; i++) {
		list[i] = &acks[i];
		ant__wire__freeze_ack__init(&acks[i]);
		acks[i].dest = neighbor->trails->freeze_acks[i].dest;
		acks[i].freeze = neighbor->trails->freeze_acks[i].freeze;
	}
	darr_remove_n(neighbor->trails->freeze_acks, 0, update.n_freeze_acks);
	ant_channel_push(&neighbor->channel, &update, true);
	return true;
}

void ant_freeze_receive_ack(struct ant_engine *engine, const struct ant_neighbor *neighbor,
			    const ant_msg_freeze_ack *message)
{
	struct ant_dest *dest = ant_dest_find(engine, message->dest);

	/*
	 * An answer to an earlier freeze does not count, because the trail has been offered
	 * unfrozen since then. Rule F3.
	 */
	if (!dest || !dest->advert.frozen || message->freeze != dest->freezes)
		return;
	dest->hops[neighbor->slot].offered = false;
	ant_dest_touch(engine, dest);
}
