// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/codec.h"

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

const char *ant_wire_check_frame(const uint8_t *data, size_t length)
{
	if (length < ANT_WIRE_PREFIX)
		return "too short";
	if (data[0] != ANT_WIRE_VERSION)
		return "unknown protocol version";
	if (length < ANT_WIRE_PREFIX + trailer_length(data))
		return "too short for its MAC";
	return length > ANT_MAX_PACKET ? "too long" : NULL;
}

const char *ant_wire_check_signature(const struct ant_keyring *keys, const struct ipaddr *source,
				     const uint8_t *data, size_t length)
{
	if (!trailer_length(data))
		return keys ? "not signed" : NULL;
	if (!keys)
		return "signed, but the interface has no key chain";
	return ant_auth_check(keys, source, data, length);
}

const char *ant_wire_decode(struct ant_arena *arena, const uint8_t *data, size_t length,
			    ant_msg_packet **packet)
{
	ProtobufCAllocator allocator = { arena_alloc, arena_keep, arena };
	size_t body = length - ANT_WIRE_PREFIX - trailer_length(data);

	arena->used = 0;
	*packet = ant__wire__packet__unpack(&allocator, body, data + ANT_WIRE_PREFIX);
	return *packet ? ant_wire_validate(*packet) : "cannot be decoded";
}

bool ant_wire_encode(struct ant_frame *frame, const ant_msg_packet *packet,
		     const struct ant_frame *encoded, bool routine, const struct ant_keyring *keys,
		     const struct ipaddr *source)
{
	size_t extra = encoded ? encoded->length : 0;
	size_t body = ant__wire__packet__get_packed_size(packet) + extra;

	if (ANT_WIRE_PREFIX + body + ANT_AUTH_TRAILER > sizeof(frame->data))
		return false;

	frame->data[0] = ANT_WIRE_VERSION;
	frame->data[ANT_WIRE_FLAGS_AT] =
		(keys ? ANT_WIRE_SIGNED : 0) | (routine ? ANT_WIRE_ROUTINE : 0);
	frame->length = ANT_WIRE_PREFIX;
	frame->length += ant__wire__packet__pack(packet, frame->data + frame->length);
	if (extra)
		memcpy(frame->data + frame->length, encoded->data, extra);
	frame->length += extra;

	if (keys && !ant_auth_sign(keys, source, frame->data, frame->length))
		return false;
	frame->length += trailer_length(frame->data);
	return true;
}
