// SPDX-License-Identifier: GPL-2.0-or-later
/* The wire format. The bytes here were put together by hand, and must decode in every release. */
#include "tests/testbed/testbed.h"

#include "antd/wire/codec.h"
#include "antd/wire/scale.h"

#define BYTES(...) (const uint8_t[]){ __VA_ARGS__ }, sizeof((const uint8_t[]){ __VA_ARGS__ })
#define HEADER 1, 0, 0x0d, 1, 0, 0, 0
/* One update, numbered 1, of so many bytes. */
#define UPDATE(length) HEADER, 0x58, 1, 0x62, length

static struct ant_arena arena;
static ant_msg_packet *packet;

static const char *decode(const uint8_t *data, size_t length)
{
	const char *fault = ant_wire_check_frame(data, length);

	if (!fault)
		fault = ant_wire_decode(&arena, data, length, &packet);
	return fault ? fault : "";
}

static void version_1_decodes(void **state)
{
	assert_string_equal(
		decode(BYTES(UPDATE(11), 0x12, 9, 0x08, 7, 0x10, 2, 0x18, 0x80, 2, 0x20, 2)), "");
	assert_int_equal(packet->sender, 1);
	assert_int_equal(packet->updates[0]->adverts[0]->dest, 7);
	assert_int_equal(packet->updates[0]->adverts[0]->seqno, 2);
	assert_int_equal(packet->updates[0]->adverts[0]->rank, 256);
	assert_int_equal(packet->updates[0]->adverts[0]->reach, ANT_REACHABLE);
}

static void fields_and_flags_of_a_later_release_are_ignored(void **state)
{
	assert_string_equal(decode(BYTES(HEADER, 0xf8, 0x07, 5)), "");
	assert_string_equal(decode(BYTES(1, 0x80, 0x0d, 1, 0, 0, 0)), "");
}

static void each_fault_is_named(void **state)
{
#define LOG(length)                                                                                \
	UPDATE(13 + (length)), 0x22, 11 + (length), 0x0d, 1, 0, 0, 0, 0x10, 1, 0x18, 1, 0x2a, length
	assert_string_equal(decode(BYTES(1)), "too short");
	assert_string_equal(decode(BYTES(2, 0)), "unknown protocol version");
	assert_string_equal(decode(BYTES(1, 1, 0)), "too short for its MAC");
	assert_string_equal(decode(BYTES(1, 0)), "no sender");
	assert_string_equal(decode(BYTES(1, 0, 0x0d, 1)), "cannot be decoded");
	assert_string_equal(decode(BYTES(HEADER, 0x40, 101)), "header out of range");
	assert_string_equal(decode(BYTES(HEADER, 0x62, 0)), "updates without a number");
	assert_string_equal(decode(BYTES(UPDATE(2), 0x12, 0)), "advert without a destination");
	assert_string_equal(decode(BYTES(UPDATE(6), 0x12, 4, 0x08, 7, 0x20, 2)),
			    "advert without a label");
	assert_string_equal(decode(BYTES(UPDATE(6), 0x12, 4, 0x08, 7, 0x20, 3)),
			    "advert out of range");
	assert_string_equal(decode(BYTES(UPDATE(5), 0x0a, 3, 0x0a, 1, 9)),
			    "IPv4 address of the wrong length");
	assert_string_equal(decode(BYTES(LOG(7), 0x08, 1, 0x12, 1, 10, 0x18, 8)), "");
	assert_string_equal(decode(BYTES(LOG(7), 0x08, 2, 0x12, 1, 10, 0x18, 8)),
			    "prefix log out of order");
	assert_string_equal(decode(BYTES(LOG(7), 0x08, 1, 0x12, 1, 10, 0x18, 33)),
			    "prefix too long");
	assert_string_equal(decode(BYTES(LOG(7), 0x08, 1, 0x12, 1, 10, 0x18, 9)),
			    "prefix of the wrong size");
	assert_string_equal(decode(BYTES(LOG(7), 0x08, 1, 0x12, 1, 127, 0x18, 8)),
			    "loopback, link-local or multicast prefix");
	assert_string_equal(decode(BYTES(HEADER, 0x6a, 8, 0x08, 1, 0x12, 4, 1, 0, 0, 0)),
			    "ant with lists of different lengths");
	assert_string_equal(decode(BYTES(HEADER, 0x72, 3, 0x0a, 1, 1)),
			    "costs with lists of different lengths");
	assert_string_equal(
		decode(BYTES(HEADER, 0x72, 13, 0x0a, 1, 1, 0x12, 1, 1, 0x1a, 1, 1, 0x22, 2, 1, 1)),
		"costs with lists of different lengths");
	assert_string_equal(decode(BYTES(HEADER, 0x72, 13, 0x0a, 1, 1, 0x12, 1, 1, 0x1a, 1, 1, 0x22,
					 2, 0xe9, 7)),
			    "cost out of range");
	assert_string_equal(decode(BYTES(HEADER, 0x8a, 1, 2, 0x18, 1)),
			    "a count of data for no packet");
}

static void a_check_decodes_whatever_its_padding(void **state)
{
#define CHECK(...) 0xaa, 1, sizeof((const uint8_t[]){ __VA_ARGS__ }), __VA_ARGS__
	assert_string_equal(decode(BYTES(1, 4, 0, 14, 0x0d, 1, 0, 0, 0, CHECK(0x08, 7), 0, 9)), "");
	assert_int_equal(packet->check->round, 7);
	assert_string_equal(decode(BYTES(1, 4, 0)), "shorter than it says");
	assert_string_equal(decode(BYTES(1, 4, 0, 5)), "shorter than it says");
	assert_string_equal(decode(BYTES(1, 4, 0, 3)), "too short for its MAC");
	assert_string_equal(decode(BYTES(HEADER, 0x20, 1, CHECK(0x08, 7))),
			    "check with a packet number, or without a round");
	assert_string_equal(decode(BYTES(HEADER, CHECK(0x08, 7, 0x20, 3, 0x28, 2))),
			    "check out of range");
	assert_string_equal(decode(BYTES(HEADER, CHECK(0x08, 7, 0x20, 1, 0x28, 9))),
			    "check out of range");
}

static void the_mac_matches_another_implementation(void **state)
{
	/* From Python's hmac module, over fe80::1 and the eleven bytes before it. */
	const uint8_t expected[] = { 1,	   1,	 0x0d, 1,    0,	   0,	 0,    0,    0,
				     0,	   7,	 0xe0, 0xe3, 0x9c, 0x41, 0xa5, 0xea, 0x23,
				     0x59, 0xee, 0xdc, 0xd1, 0xff, 0xfb, 0xdd, 0xc0, 0xda,
				     0x87, 0x09, 0x0b, 0xd8, 0x49, 0x1a, 0xbd, 0xab, 0xd8,
				     0x06, 0x60, 0x31, 0x09, 0xe9, 0x2d, 0x49 };
	struct ipaddr source = bed_address(0), other = bed_address(1);
	ant_msg_packet discovery = ANT__WIRE__PACKET__INIT;
	struct ant_keyring keys = {};
	struct ant_frame frame;

	discovery.sender = 1;
	assert_false(ant_wire_encode(&frame, &discovery, NULL, false, &keys, &source));
	ant_keyring_add(&keys, 7, "secret", 6, true, true);
	assert_true(ant_wire_encode(&frame, &discovery, NULL, false, &keys, &source));
	assert_int_equal(frame.length, sizeof(expected));
	assert_memory_equal(frame.data, expected, sizeof(expected));

	assert_null(ant_wire_check_signature(&keys, &source, frame.data, frame.length));
	assert_non_null(ant_wire_check_signature(&keys, &other, frame.data, frame.length));
	assert_non_null(ant_wire_check_signature(NULL, &source, frame.data, frame.length));
	for (size_t i = 0; i < frame.length; i++) {
		frame.data[i] ^= 1;
		assert_non_null(ant_wire_check_signature(&keys, &source, frame.data, frame.length));
		frame.data[i] ^= 1;
	}
}

static void the_scales_are_fixed(void **state)
{
	assert_int_equal(ant_time_code(1024e-6), 640);
	assert_int_equal(ant_time_code(0), 1);
	assert_int_equal(ant_time_code(INFINITY), ANT_MAX_TIME_CODE);
	assert_float_equal(ant_time_value(704), 2048e-6, 1e-9);
	assert_int_equal(ant_rate_code(16384e3), 80);
	assert_float_equal(ant_rate_value(16), 64e3, 1e-3);
}

static void a_state_of_format_1_is_resumed_and_a_damaged_one_refused(void **state)
{
	/* Router 1 with one trail: destination 9 at label (3, 256). */
	const uint8_t kept[] = { 0x08, 1, 0x15, 1, 0,	 0, 0,	  0x18, 1,
				 0x22, 7, 0x08, 9, 0x10, 3, 0x18, 0x80, 2 };
	struct testbed *bed = bed_from_pairs("01");
	struct ant_engine *engine = bed->routers[0].engine;

	assert_string_equal(ant_engine_resume(bed->routers[1].engine, kept, sizeof(kept)),
			    "it belongs to another router id");
	assert_string_equal(ant_engine_resume(engine, kept, 9), "it is cut short");
	assert_string_equal(ant_engine_resume(engine, kept, 12), "it is damaged");
	assert_string_equal(ant_engine_resume(engine, BYTES(0x08, 2)), "its format is unknown");
	assert_null(ant_dest_find(engine, 9));
	assert_null(ant_engine_resume(engine, kept, sizeof(kept)));
	assert_int_equal(ant_dest_find(engine, 9)->advert.label.rank, 256);
	bed_free(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_1_decodes),
		cmocka_unit_test(fields_and_flags_of_a_later_release_are_ignored),
		cmocka_unit_test(each_fault_is_named),
		cmocka_unit_test(a_check_decodes_whatever_its_padding),
		cmocka_unit_test(the_mac_matches_another_implementation),
		cmocka_unit_test(the_scales_are_fixed),
		cmocka_unit_test(a_state_of_format_1_is_resumed_and_a_damaged_one_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
