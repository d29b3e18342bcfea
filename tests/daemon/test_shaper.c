// SPDX-License-Identifier: GPL-2.0-or-later
/* What the daemon makes of a device's qdiscs and classes. */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>

#include "antd/daemon/sense/shaper.h"
#include "tests/daemon/queues.h"

#define UNKNOWN ANTD_UNLIMITED
/* A class that waits at its ceiling, and the sum that its qdisc shows. */
#define FULL .exhausted = true, .backlog = 90000, .drops = 100

static struct antd_shaper shaper;

static bool parse(const struct tc *tc, struct antd_queue *queue)
{
	uint64_t buffer[32];

	return antd_queue_parse(put_queue(buffer, tc), queue);
}

static struct antd_shaper_reading read_now(uint64_t link_rate)
{
	struct antd_shaper_reading reading;

	antd_shaper_read(&shaper, link_rate, &reading);
	return reading;
}

/* The tree as it stands a second after it was idle, and again a second later. */
static struct antd_shaper_reading read_tree(uint64_t link_rate, const struct tc *tree)
{
	struct antd_shaper_reading reading = {};

	antd_shaper_clear(&shaper);
	for (int second = 0; second < 2; second++) {
		struct antd_queue queues[16];
		size_t count = 0;

		for (const struct tc *each = tree; each->kind; each++) {
			struct tc tc = *each;

			tc.bytes *= second;
			tc.drops *= second;
			count += parse(&tc, &queues[count]);
		}
		antd_shaper_rebuild(&shaper, queues, count, 1);
		reading = read_now(link_rate);
	}
	return reading;
}

#define READ(link_rate, ...) read_tree(link_rate, (const struct tc[]){ __VA_ARGS__, {} })

#define assert_reading(reading, bps, link_backlog, link_drops, held, policed_drops)                \
	do {                                                                                       \
		struct antd_shaper_reading got = reading;                                          \
                                                                                                   \
		assert_int_equal(got.rate, bps);                                                   \
		assert_int_equal(got.backlog, link_backlog);                                       \
		assert_int_equal(got.dropped, link_drops);                                         \
		assert_int_equal(got.policed_backlog, held);                                       \
		assert_int_equal(got.policed, policed_drops);                                      \
	} while (0)
#define assert_congested(reading, bps) assert_reading(reading, bps, 90000, 100, 0, 0)
#define assert_policed(reading, bps) assert_reading(reading, bps, 0, 0, 90000, 100)

static void a_lone_queue_is_the_links(void **state)
{
	assert_congested(READ(UNKNOWN, { "fq_codel", 0, ROOT, FULL }), UNKNOWN);
	assert_congested(READ(UNKNOWN, { "cake", ID(1, 0), ROOT, FULL }), UNKNOWN);
	assert_congested(READ(UNKNOWN, { "cake", ID(1, 0), ROOT, 3 * MBIT, FULL }), 3 * MBIT);
	assert_congested(READ(UNKNOWN, { "tbf", ID(1, 0), ROOT, 40000 * MBIT, FULL }),
			 40000 * MBIT);
	assert_congested(READ(40 * MBIT, { "tbf", ID(1, 0), ROOT, MBIT, FULL }), MBIT);
}

static void a_full_subscriber_is_policed_however_the_classes_hang(void **state)
{
	const struct tc root = { "htb", ID(1, 0), ROOT, .default_minor = 9, FULL };
	const struct tc link = { "htb", ID(1, 1), ROOT, 50 * MBIT };
	const struct tc rest = { "htb", ID(1, 9), ID(1, 1), MBIT, 50 * MBIT };

	/* With nobody to borrow from, its ceiling is its rate. */
	assert_policed(READ(UNKNOWN, root, { "htb", ID(1, 2), ROOT, 2 * MBIT, 50 * MBIT, FULL },
			    { "htb", ID(1, 9), ROOT, 48 * MBIT }),
		       50 * MBIT);
	assert_policed(
		READ(UNKNOWN, root, link, rest, { "htb", ID(1, 2), ID(1, 1), 2 * MBIT, FULL }),
		50 * MBIT);
	assert_policed(READ(UNKNOWN, root, link, rest,
			    { "htb", ID(1, 2), ID(1, 1), 2 * MBIT, .exhausted = true },
			    { "htb", ID(1, 3), ID(1, 2), MBIT, 50 * MBIT },
			    { "fq_codel", ID(3, 0), ID(1, 3), FULL }),
		       50 * MBIT);
	assert_policed(READ(50 * MBIT, { "hfsc", ID(1, 0), ROOT, FULL },
			    { "hfsc", ID(1, 1), ID(1, 0), .ceil = 50 * MBIT },
			    { "hfsc", ID(1, 2), ID(1, 1), .ceil = 2 * MBIT, FULL },
			    { "hfsc", ID(1, 3), ID(1, 1), .ceil = 50 * MBIT }),
		       50 * MBIT);
}

static void classes_that_wait_for_the_link_are_congested(void **state)
{
	const struct tc root = { "htb", ID(1, 0), ROOT, .default_minor = 9, FULL };
	const struct tc link = { "htb", ID(1, 1), ROOT, 50 * MBIT, .exhausted = true };

	assert_congested(READ(UNKNOWN, root, link, { "htb", ID(1, 2), ID(1, 1), 2 * MBIT },
			      { "htb", ID(1, 9), ID(1, 1), MBIT, 50 * MBIT, FULL }),
			 50 * MBIT);
	assert_congested(READ(UNKNOWN, root, link, { "htb", ID(1, 9), ID(1, 1), 30 * MBIT },
			      { "htb", ID(1, 2), ID(1, 1), MBIT, 30 * MBIT, .backlog = 90000,
				.drops = 100 }),
			 50 * MBIT);
	assert_congested(READ(UNKNOWN, root, { "htb", ID(1, 2), ROOT, 20 * MBIT },
			      { "htb", ID(1, 9), ROOT, 50 * MBIT, FULL }),
			 70 * MBIT);
	assert_congested(READ(UNKNOWN, root, link, { "htb", ID(1, 9), ID(1, 1), 2 * MBIT, FULL }),
			 2 * MBIT);
}

static void policy_and_congestion_share_the_roots_fresh_drops(void **state)
{
	struct tc root = { "htb", ID(1, 0), ROOT, .backlog = 100000, .drops = 400 };
	struct antd_queue queue;

	assert_reading(
		READ(UNKNOWN, root, { "htb", ID(1, 1), ROOT, 50 * MBIT },
		     { "htb", ID(1, 2), ID(1, 1), 2 * MBIT, FULL },
		     { "htb", ID(1, 3), ID(1, 1), 50 * MBIT, .backlog = 10000, .drops = 300 }),
		50 * MBIT, 10000, 300, 90000, 100);
	root.drops += 40;
	root.backlog = 4000;
	assert_true(parse(&root, &queue) && antd_shaper_update(&shaper, &queue));
	assert_reading(read_now(UNKNOWN), 50 * MBIT, 4000, 330, 0, 110);

	root.id = ID(2, 0);
	assert_true(parse(&root, &queue));
	assert_false(antd_shaper_update(&shaper, &queue));
}

static void a_subscriber_who_fills_up_between_surveys_is_policed(void **state)
{
	struct tc root = { "htb", ID(1, 0), ROOT }, leaf = { "pfifo", ID(2, 0), ID(1, 2) };
	struct antd_queue queue;

	READ(UNKNOWN, root, leaf, { "htb", ID(1, 1), ROOT, 50 * MBIT },
	     { "htb", ID(1, 2), ID(1, 1), 2 * MBIT }, { "htb", ID(1, 3), ID(1, 1), 50 * MBIT });
	root.backlog = leaf.backlog = 90000;
	root.drops = leaf.drops = 100;
	assert_true(parse(&root, &queue) && antd_shaper_update(&shaper, &queue));
	assert_true(parse(&leaf, &queue) && antd_shaper_update(&shaper, &queue));
	assert_policed(read_now(UNKNOWN), 50 * MBIT);
}

static void a_way_round_the_shapers_counts_while_data_takes_it(void **state)
{
	const struct tc class = { "htb", ID(1, 2), ROOT, 2 * MBIT, FULL, .bytes = 250000 };
	const struct tc band = { "prio", ID(1, 2), ID(1, 0), FULL, .bytes = 250000 };
	const struct tc tbf = { "tbf", ID(2, 0), ID(1, 2), 2 * MBIT, FULL, .bytes = 250000 };

	assert_congested(READ(UNKNOWN, { "htb", ID(1, 0), ROOT, FULL, .bytes = 255000 }, class),
			 2 * MBIT);
	assert_policed(READ(UNKNOWN, { "htb", ID(1, 0), ROOT, FULL, .bytes = 900000 }, class),
		       UNKNOWN);
	assert_congested(READ(UNKNOWN, { "prio", ID(1, 0), ROOT, FULL, .bytes = 255000 }, band, tbf,
			      { "prio", ID(1, 1), ID(1, 0), .bytes = 5000 }),
			 2 * MBIT);
	assert_policed(READ(UNKNOWN, { "prio", ID(1, 0), ROOT, FULL, .bytes = 900000 }, band, tbf,
			    { "prio", ID(1, 1), ID(1, 0), .bytes = 650000 }),
		       UNKNOWN);
}

static void shapers_under_mq_add_up(void **state)
{
	assert_congested(READ(UNKNOWN, { "mq", ID(1, 0), ROOT, FULL }, { "mq", ID(1, 1), ROOT },
			      { "mq", ID(1, 2), ROOT }, { "mq", ID(1, 3), ROOT },
			      { "mq", ID(1, 4), ROOT }, { "tbf", ID(2, 0), ID(1, 1), MBIT, FULL },
			      { "cake", ID(3, 0), ID(1, 2), 2 * MBIT },
			      { "htb", ID(4, 0), ID(1, 3) }, { "htb", ID(4, 1), ROOT, 4 * MBIT }),
			 7 * MBIT);
	assert_congested(READ(UNKNOWN, { "mq", 0, ROOT, FULL }, { "fq_codel", 0, ID(0, 1), FULL },
			      { "fq_codel", 0, ID(0, 2) }),
			 UNKNOWN);
}

static void a_delay_line_is_no_queue(void **state)
{
	assert_reading(READ(UNKNOWN, { "netem", ID(1, 0), ROOT, .delay_ms = 30, FULL }), UNKNOWN, 0,
		       0, 90000, 0);
	assert_reading(READ(UNKNOWN, { "netem", ID(1, 0), ROOT, FULL }), UNKNOWN, 90000, 100, 0, 0);

	/* 8 Mbit/s for 30 ms are 30,000 bytes. */
	assert_reading(READ(UNKNOWN, { "netem", ID(1, 0), ROOT, 8 * MBIT, .delay_ms = 30, FULL }),
		       8 * MBIT, 60000, 100, 30000, 0);
	assert_reading(READ(UNKNOWN, { "htb", ID(5, 0), ROOT, FULL },
			    { "htb", ID(5, 1), ROOT, 8 * MBIT, FULL },
			    { "netem", ID(10, 0), ID(5, 1), .delay_ms = 30, FULL }),
		       8 * MBIT, 60000, 100, 30000, 0);
	assert_reading(READ(UNKNOWN, { "netem", ID(1, 0), ROOT, .delay_ms = 30, FULL },
			    { "tbf", ID(2, 0), ID(1, 1), 8 * MBIT, .backlog = 5000, .drops = 100 }),
		       8 * MBIT, 5000, 100, 85000, 0);
}

static void flows_and_ingress_hooks_are_not_in_the_tree(void **state)
{
	struct antd_queue queue;

	assert_false(parse(&(struct tc){ "fq_codel", ID(1, 77), ID(1, 0) }, &queue));
	assert_false(parse(&(struct tc){ "clsact", ID(0xffffU, 0), TC_H_CLSACT }, &queue));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_lone_queue_is_the_links),
		cmocka_unit_test(a_full_subscriber_is_policed_however_the_classes_hang),
		cmocka_unit_test(classes_that_wait_for_the_link_are_congested),
		cmocka_unit_test(policy_and_congestion_share_the_roots_fresh_drops),
		cmocka_unit_test(a_subscriber_who_fills_up_between_surveys_is_policed),
		cmocka_unit_test(a_way_round_the_shapers_counts_while_data_takes_it),
		cmocka_unit_test(shapers_under_mq_add_up),
		cmocka_unit_test(a_delay_line_is_no_queue),
		cmocka_unit_test(flows_and_ingress_hooks_are_not_in_the_tree),
	};
	int failed = cmocka_run_group_tests(tests, NULL, NULL);

	antd_shaper_clear(&shaper);
	return failed;
}
