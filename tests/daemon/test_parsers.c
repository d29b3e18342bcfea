// SPDX-License-Identifier: GPL-2.0-or-later
/* What the daemon reads by itself: sampled packets and the restart file. */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "lib/darr.h"

#include "antd/daemon/core/statefile.h"
#include "antd/daemon/net/flow.h"

/* UDP from 192.0.2.1 port 1000 to 198.51.100.7 port 2000. */
static const uint8_t udp_ipv4[] = { 0x45, 0, 0, 28, 0,	 1,  0,	  0, 64, 17,  0, 0,
				    192,  0, 2, 1,  198, 51, 100, 7, 3,	 232, 7, 208 };
/* TCP from 2001::1 to 2001::7, between the same ports. */
static const uint8_t tcp_ipv6[] = { 0x60, [6] = 6,  64, 0x20, 1, [23] = 1, 0x20,
				    1,	  [39] = 7, 3,	232,  7, 208 };

static char path[] = "/tmp/antd-state-XXXXXX";

static uint32_t flow_with(const uint8_t *packet, size_t length, size_t offset, uint8_t value)
{
	uint8_t copy[64];
	struct antd_flow flow;

	memcpy(copy, packet, length);
	copy[offset] = value;
	assert_true(antd_flow_parse(copy, length, &flow));
	return flow.hash;
}

static bool matters(const uint8_t *packet, size_t length, size_t offset)
{
	return flow_with(packet, length, offset, 100) != flow_with(packet, length, offset, 101);
}

static void a_sample_names_its_destination(void **state)
{
	char text[PREFIX_STRLEN];
	struct antd_flow flow;

	assert_true(antd_flow_parse(udp_ipv4, sizeof(udp_ipv4), &flow));
	assert_string_equal(prefix2str(&flow.destination, text, sizeof(text)), "198.51.100.7/32");
	assert_true(antd_flow_parse(tcp_ipv6, sizeof(tcp_ipv6), &flow));
	assert_string_equal(prefix2str(&flow.destination, text, sizeof(text)), "2001::7/128");
	assert_int_equal(flow.source_port, 1000);
	assert_int_equal(flow.destination_port, 2000);
}

static void a_flow_is_its_addresses_and_ports(void **state)
{
	assert_false(matters(udp_ipv4, sizeof(udp_ipv4), 5)); /* the IP id */
	assert_true(matters(udp_ipv4, sizeof(udp_ipv4), 15));
	assert_true(matters(udp_ipv4, sizeof(udp_ipv4), 21));
	assert_false(matters(tcp_ipv6, sizeof(tcp_ipv6), 7)); /* the hop limit */
	assert_true(matters(tcp_ipv6, sizeof(tcp_ipv6), 23));
	assert_true(matters(tcp_ipv6, sizeof(tcp_ipv6), 43));
}

static void a_fragment_has_no_ports(void **state)
{
	uint8_t fragment[sizeof(udp_ipv4)];

	memcpy(fragment, udp_ipv4, sizeof(fragment));
	fragment[7] = 1;
	assert_false(matters(fragment, sizeof(fragment), 21));
}

/* Each copy has its exact size, so that the sanitizer sees a read past the end. */
static void check_truncations(const uint8_t *packet, size_t size, size_t header_size)
{
	for (size_t length = 1; length <= size; length++) {
		uint8_t *copy = memcpy(malloc(length), packet, length);
		struct antd_flow flow;
		bool parsed = antd_flow_parse(copy, length, &flow);

		free(copy);
		assert_int_equal(parsed, length >= header_size);
	}
}

static void a_short_sample_is_refused(void **state)
{
	check_truncations(udp_ipv4, sizeof(udp_ipv4), 20);
	check_truncations(tcp_ipv6, sizeof(tcp_ipv6), 40);
}

static const char *read_text(const char *text, struct antd_statefile *saved)
{
	FILE *file = fopen(path, "w");

	fputs(text, file);
	fclose(file);
	return antd_statefile_read(path, saved);
}

static void a_memo_survives_the_file(void **state)
{
	uint8_t bytes[1000];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = i * 7;
	for (size_t length = sizeof(bytes) - 2; length <= sizeof(bytes); length++) {
		struct antd_statefile loaded,
			saved = { INT64_C(1) << 40, .state = bytes, .length = length };

		darr_push(saved.groups, 240000000);
		assert_true(antd_statefile_write(path, &saved));
		assert_null(antd_statefile_read(path, &loaded));
		assert_int_equal(loaded.expires, saved.expires);
		assert_int_equal(darr_len(loaded.groups), 1);
		assert_int_equal(loaded.groups[0], 240000000);
		assert_int_equal(loaded.length, length);
		assert_memory_equal(loaded.state, bytes, length);
		darr_free(saved.groups);
		antd_statefile_clear(&loaded);
	}
}

static void version_one_still_opens(void **state)
{
	struct antd_statefile saved;

	assert_null(read_text("{\"version\":1,\"state\":\"YW50\",\"groups\":[5],\"expires\":9}",
			      &saved));
	assert_int_equal(saved.length, 3);
	assert_memory_equal(saved.state, "ant", 3);
	assert_int_equal(saved.expires, 9);
	antd_statefile_clear(&saved);
}

static void a_bad_memo_is_refused(void **state)
{
	static const char *const texts[] = { "", "{\"version\":1,\"sta", "[]",
					     "{\"version\":2,\"state\":\"YW50\"}" };
	struct antd_statefile saved;

	for (size_t i = 0; i < array_size(texts); i++) {
		assert_non_null(read_text(texts[i], &saved));
		assert_null(saved.state);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_sample_names_its_destination),
		cmocka_unit_test(a_flow_is_its_addresses_and_ports),
		cmocka_unit_test(a_fragment_has_no_ports),
		cmocka_unit_test(a_short_sample_is_refused),
		cmocka_unit_test(a_memo_survives_the_file),
		cmocka_unit_test(version_one_still_opens),
		cmocka_unit_test(a_bad_memo_is_refused),
	};
	int failed;

	close(mkstemp(path));
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	unlink(path);
	return failed;
}
