// SPDX-License-Identifier: GPL-2.0-or-later
/* Reliable delivery of updates: a sliding window that goes back to its start after a time-out. */
#include <zebra.h>

#include "antd/engine/neighbor/internal.h"

DEFINE_MTYPE_STATIC(ANT_ENGINE, ANT_UPDATE, "Ant update awaiting acknowledgement");

/*
 * How long to wait for an acknowledgement, beyond two round trips. One that was not asked for at
 * once may be held back to share a packet.
 */
#define PROMPT_WAIT (25 * ANT_MS)
#define LEISURELY_WAIT (150 * ANT_MS)
#define LONGEST_BACKOFF (500 * ANT_MS)

static void drop_oldest(struct ant_channel *channel, size_t count)
{
	for (size_t i = 0; i < count; i++)
		XFREE(MTYPE_ANT_UPDATE, channel->window[i].data);
	darr_remove_n(channel->window, 0, count);
}

void ant_channel_reset(struct ant_channel *channel)
{
	drop_oldest(channel, darr_len(channel->window));
	darr_free(channel->window);
	memset(channel, 0, sizeof(*channel));
}

/* Kept as an encoded packet with nothing else in it, ready to append to any header. */
void ant_channel_push(struct ant_channel *channel, ant_msg_update *update, bool urgent)
{
	ant_msg_packet packet = ANT__WIRE__PACKET__INIT;
	struct ant_unacked *entry = darr_append(channel->window);

	packet.n_updates = 1;
	packet.updates = &update;
	entry->length = ant__wire__packet__get_packed_size(&packet);
	assert(entry->length <= ANT_MAX_BODY);
	entry->data = XMALLOC(MTYPE_ANT_UPDATE, entry->length);
	ant__wire__packet__pack(&packet, entry->data);
	channel->prompt |= urgent;
}

void ant_channel_expect(struct ant_engine *engine, struct ant_neighbor *neighbor, bool urgent)
{
	neighbor->channel.prompt |= urgent;
	ant_send_soon(engine, neighbor, urgent);
}

/* Rule U1. */
bool ant_channel_accept(struct ant_channel *channel, uint32_t number)
{
	if (number != channel->received + 1)
		return false;
	channel->received++;
	return true;
}

static ant_time_t timeout(const struct ant_engine *engine, const struct ant_neighbor *neighbor)
{
	return engine->now + 2 * (ant_time_t)ant_microseconds(neighbor->gauge.rtt) +
	       (neighbor->channel.prompt ? PROMPT_WAIT : LEISURELY_WAIT) +
	       neighbor->channel.backoff;
}

/* Fills `encoded` with as many unsent updates as fit. True if more remain. */
bool ant_channel_take(struct ant_engine *engine, struct ant_neighbor *neighbor,
		      ant_msg_packet *packet, struct ant_frame *encoded)
{
	struct ant_channel *channel = &neighbor->channel;

	encoded->length = 0;
	if (channel->sent == darr_len(channel->window))
		return false;

	if (!channel->waiting_since)
		channel->waiting_since = engine->now;
	packet->first_update = channel->acked + 1 + channel->sent;
	if (channel->prompt)
		packet->flags |= ANT_FLAG_PROMPT;
	if (!channel->retransmit || timeout(engine, neighbor) < channel->retransmit)
		channel->retransmit = timeout(engine, neighbor);

	for (; channel->sent < darr_len(channel->window); channel->sent++) {
		const struct ant_unacked *entry = &channel->window[channel->sent];

		if (encoded->length + entry->length > ANT_MAX_BODY)
			return true;
		memcpy(encoded->data + encoded->length, entry->data, entry->length);
		encoded->length += entry->length;
	}
	return false;
}

/* Rule U2. */
void ant_channel_acked(struct ant_engine *engine, struct ant_neighbor *neighbor, uint32_t ack,
		       bool waiting)
{
	struct ant_channel *channel = &neighbor->channel;
	size_t count = ack - channel->acked;

	if (!count || count > darr_len(channel->window))
		return;
	drop_oldest(channel, count);
	channel->acked = ack;
	channel->waiting_since = darr_len(channel->window) ? engine->now : 0;
	channel->sent -= MIN(count, channel->sent);
	channel->backoff = 0;
	channel->retransmit = darr_len(channel->window) ? timeout(engine, neighbor) : 0;
	if (waiting)
		ant_send_soon(engine, neighbor, channel->prompt);
	else if (!darr_len(channel->window))
		channel->prompt = false;
}

/* Rule U4. */
void ant_channel_check(struct ant_engine *engine, struct ant_neighbor *neighbor)
{
	struct ant_channel *channel = &neighbor->channel;

	if (!channel->retransmit || engine->now < channel->retransmit)
		return;
	engine->stats.retransmissions += channel->sent;
	channel->sent = 0;
	channel->retransmit = 0;
	/*
	 * The whole wait for a prompt answer doubles with each try. `backoff` holds only the part
	 * beyond PROMPT_WAIT.
	 */
	channel->backoff = ant_back_off(PROMPT_WAIT + channel->backoff, PROMPT_WAIT,
					PROMPT_WAIT + LONGEST_BACKOFF) -
			   PROMPT_WAIT;
	ant_send_soon(engine, neighbor, true);
}
