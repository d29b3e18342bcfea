// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A libFuzzer target for qdiscs, classes and filters. Each ten bytes of input describe one, and may
 * damage its message. A zero byte in place of one ends a survey.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "antd/daemon/sense/redirect.h"
#include "antd/daemon/sense/shaper.h"
#include "tests/daemon/queues.h"

#define RECORD 10

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool parse(const uint8_t *in, struct antd_queue *queue)
{
	static const char *const kinds[] = { "tbf", "cake", "netem", "htb",	"hfsc",
					     "mq",  "prio", "other", "noqueue", "u32" };
	struct tc tc = {
		.kind = kinds[in[0] % array_size(kinds)],
		.id = ID(in[1] >> 4 & 3, in[1] & 3),
		.parent = in[2] & 0x40 ? ROOT : ID(in[2] >> 4 & 3, in[2] & 3),
		.rate = UINT64_C(1) << in[3] % 64,
		.ceil = in[4] * MBIT,
		.default_minor = in[5] & 3,
		.delay_ms = in[5],
		.exhausted = in[6] & 1,
		.bytes = UINT64_C(1) << in[6] % 64,
		.backlog = in[7] << in[7] % 24,
		.drops = in[7],
		.redirect = in[3],
	};
	uint64_t buffer[32];
	struct nlmsghdr *message = put_queue(buffer, &tc), *exact;
	size_t payload = mnl_nlmsg_get_payload_len(message);
	bool parsed;

	if (in[0] & 0x80)
		((uint8_t *)mnl_nlmsg_get_payload(message))[in[8] % payload] = in[9];
	if (in[2] & 0x80)
		message->nlmsg_len -= in[9] % payload;

	/* Of its exact size, so that the sanitizer sees a read past the end. */
	exact = memcpy(malloc(message->nlmsg_len), message, message->nlmsg_len);
	parsed = antd_queue_parse(exact, queue);
	if (antd_redirect_parse(exact) != (strmatch(tc.kind, "u32") ? in[3] : 0) &&
	    !((in[0] | in[2]) & 0x80))
		abort();
	free(exact);
	return parsed;
}

static void check(struct antd_shaper *shaper, uint64_t link_rate, struct antd_shaper_reading *last)
{
	struct antd_shaper_reading reading;

	antd_shaper_read(shaper, link_rate, &reading);
	if (!reading.rate || reading.dropped < last->dropped || reading.policed < last->policed ||
	    (uint64_t)reading.backlog + reading.policed_backlog > UINT32_MAX)
		abort();
	*last = reading;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct antd_shaper_reading last = {};
	struct antd_queue *queues = NULL, queue;
	struct antd_shaper shaper = {};

	for (const uint8_t *in = data; in + RECORD <= data + size; in += RECORD) {
		if (!in[0]) {
			antd_shaper_rebuild(&shaper, queues, darr_len(queues), in[1] / 64.0);
			darr_reset(queues);
		} else if (parse(in, &queue)) {
			antd_shaper_update(&shaper, &queue);
			darr_push(queues, queue);
		}
		check(&shaper, in[4] ? in[4] * MBIT : ANTD_UNLIMITED, &last);
	}
	darr_free(queues);
	antd_shaper_clear(&shaper);
	return 0;
}
