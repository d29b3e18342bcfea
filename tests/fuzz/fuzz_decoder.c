// SPDX-License-Identifier: GPL-2.0-or-later
/* A libFuzzer target: the input is one UDP payload. */
#include <zebra.h>

#include "tests/fuzz/world.h"

static const struct ipaddr source = { .ipa_type = IPADDR_V4 };

/* No seed was signed from this address, so a MAC that passes is a forgery. */
static void check_signature(const struct ant_keyring *keys, const uint8_t *data, size_t size)
{
	bool is_signed = data[1] & ANT_WIRE_SIGNED;

	EXPECT(ant_wire_check_signature(keys, &source, data, size));
	EXPECT(is_signed == (ant_wire_check_signature(NULL, &source, data, size) != NULL));
}

/* ASan cannot see from one block of the arena to the next, so decode on the heap as well. */
static void check_on_the_heap(const uint8_t *data, size_t size, bool accepted)
{
	bool padded = data[1] & ANT_WIRE_PADDED;
	size_t start = ANT_WIRE_PREFIX + (padded ? 2 : 0);
	size_t end = padded ? (size_t)data[start - 2] << 8 | data[start - 1] : size;
	size_t body = end - start - (data[1] & ANT_WIRE_SIGNED ? ANT_AUTH_TRAILER : 0);
	ant_msg_packet *packet = ant__wire__packet__unpack(NULL, body, data + start);
	bool valid = packet && !ant_wire_validate(packet);

	EXPECT(valid || !accepted);
	ant__wire__packet__free_unpacked(packet, NULL);
}

/* The engine passes on no field that it does not know, and protobuf-c cannot repack them all. */
static void drop_unknown_fields(ProtobufCMessage *message)
{
	const ProtobufCMessageDescriptor *type = message->descriptor;

	message->n_unknown_fields = 0;
	for (size_t i = 0; i < type->n_fields; i++) {
		const ProtobufCFieldDescriptor *field = &type->fields[i];
		ProtobufCMessage **parts = (void *)((char *)message + field->offset);
		size_t count;

		if (field->type != PROTOBUF_C_TYPE_MESSAGE)
			continue;
		count = *parts != NULL;
		if (field->label == PROTOBUF_C_LABEL_REPEATED) {
			count = *(size_t *)(void *)((char *)message + field->quantifier_offset);
			parts = *(ProtobufCMessage ***)parts;
		}
		while (count--)
			drop_unknown_fields(parts[count]);
	}
}

static void check_round_trip(const struct ant_keyring *keys, ant_msg_packet *packet)
{
	static struct ant_arena arena;
	struct ant_frame first, second;
	ant_msg_packet *again;

	drop_unknown_fields(&packet->base);
	if (!ant_wire_encode(&first, packet, NULL, false, keys, &source))
		return;
	EXPECT(!ant_wire_check_frame(first.data, first.length));
	EXPECT(!ant_wire_check_signature(keys, &source, first.data, first.length));
	EXPECT(!ant_wire_decode(&arena, first.data, first.length, &again));
	EXPECT(ant_wire_encode(&second, again, NULL, false, keys, &source));
	EXPECT(first.length == second.length && !memcmp(first.data, second.data, first.length));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct ant_arena arena;
	static struct ant_keyring keys;
	ant_msg_packet *packet;
	bool accepted;

	if (!keys.count)
		ant_keyring_add(&keys, 1, FUZZ_KEY, strlen(FUZZ_KEY), true, true);
	if (ant_wire_check_frame(data, size))
		return 0;
	check_signature(&keys, data, size);
	accepted = !ant_wire_decode(&arena, data, size, &packet);
	check_on_the_heap(data, size, accepted);
	if (accepted)
		check_round_trip(&keys, packet);
	return 0;
}
