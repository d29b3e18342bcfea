// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/codec.h"

#define LENGTH_FIELD 2
/* The bytes of the IP header and the UDP header together. */
#define IPV4_HEADERS 28
#define IPV6_HEADERS 48

static void *arena_alloc(void *arg, size_t size)
{
	struct ant_arena *arena = arg;
	void *block = arena->bytes + arena->used;

	if (size > sizeof(arena->bytes) - arena->used)
		return NULL;
	arena->used += (size + sizeof(max_align_t) - 1) / sizeof(max_align_t) * sizeof(max_align_t);
	return block;
}

static void arena_keep(void *arg, void *block)
{
}

static size_t trailer_length(const uint8_t *data)
{
	return data[ANT_WIRE_FLAGS_AT] & ANT_WIRE_SIGNED ? ANT_AUTH_TRAILER : 0;
}

static size_t header_length(const uint8_t *data)
{
	return ANT_WIRE_PREFIX + (data[ANT_WIRE_FLAGS_AT] & ANT_WIRE_PADDED ? LENGTH_FIELD : 0);
}

static size_t unpadded(const uint8_t *data, size_t length)
{
	if (data[ANT_WIRE_FLAGS_AT] & ANT_WIRE_PADDED)
		return (size_t)data[ANT_WIRE_PREFIX] << 8 | data[ANT_WIRE_PREFIX + 1];
	return length;
}

/* The size to which the IP packet is to be padded, or 0 if it needs no padding. */
static size_t padded_size(const ant_msg_packet *packet)
{
	if (packet->check)
		return packet->check->size;
	return packet->train ? packet->train->size : 0;
}

size_t ant_wire_padding(const ant_msg_packet *packet, size_t length, const struct ipaddr *source)
{
	size_t size = length + (IS_IPADDR_V4(source) ? IPV4_HEADERS : IPV6_HEADERS);

	return padded_size(packet) > size ? padded_size(packet) - size : 0;
}

/* Rule P4. */
const char *ant_wire_check_frame(const uint8_t *data, size_t length)
{
	if (length < ANT_WIRE_PREFIX)
		return "too short";
	if (data[0] != ANT_WIRE_VERSION)
		return "unknown protocol version";
	if (length < header_length(data) || length < unpadded(data, length))
		return "shorter than it says";
	length = unpadded(data, length);
	if (length < header_length(data) + trailer_length(data))
		return "too short for its MAC";
	return length > ANT_MAX_PACKET ? "too long" : NULL;
}

/* Rule P6. */
const char *ant_wire_check_signature(const struct ant_keyring *keys, const struct ipaddr *source,
				     const uint8_t *data, size_t length)
{
	if (!trailer_length(data))
		return keys ? "not signed" : NULL;
	if (!keys)
		return "signed, but the interface has no key chain";
	return ant_auth_check(keys, source, data, unpadded(data, length));
}

const char *ant_wire_decode(struct ant_arena *arena, const uint8_t *data, size_t length,
			    ant_msg_packet **packet)
{
	ProtobufCAllocator allocator = { arena_alloc, arena_keep, arena };
	size_t body = unpadded(data, length) - header_length(data) - trailer_length(data);

	arena->used = 0;
	*packet = ant__wire__packet__unpack(&allocator, body, data + header_length(data));
	return *packet ? ant_wire_validate(*packet) : "cannot be decoded";
}

bool ant_wire_encode(struct ant_frame *frame, const ant_msg_packet *packet,
		     const struct ant_frame *encoded, bool routine, const struct ant_keyring *keys,
		     const struct ipaddr *source)
{
	size_t extra = encoded ? encoded->length : 0;
	size_t body = ant__wire__packet__get_packed_size(packet) + extra;
	bool padded = padded_size(packet);

	frame->data[0] = ANT_WIRE_VERSION;
	frame->data[ANT_WIRE_FLAGS_AT] = (keys ? ANT_WIRE_SIGNED : 0) |
					 (routine ? ANT_WIRE_ROUTINE : 0) |
					 (padded ? ANT_WIRE_PADDED : 0);
	frame->length = header_length(frame->data);
	if (frame->length + body + ANT_AUTH_TRAILER > sizeof(frame->data))
		return false;
	if (padded) {
		uint16_t length = htons(frame->length + body + trailer_length(frame->data));

		memcpy(frame->data + ANT_WIRE_PREFIX, &length, LENGTH_FIELD);
	}

	frame->length += ant__wire__packet__pack(packet, frame->data + frame->length);
	if (extra)
		memcpy(frame->data + frame->length, encoded->data, extra);
	frame->length += extra;

	if (keys && !ant_auth_sign(keys, source, frame->data, frame->length))
		return false;
	frame->length += trailer_length(frame->data);
	return true;
}
