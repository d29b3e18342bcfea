// SPDX-License-Identifier: GPL-2.0-or-later
/* What routers tell each other for their operators: host names, surveys and the shares of paths. */
#include "tests/testbed/testbed.h"

#define HUB_ROUTERS 30

static void assert_name(const char *sent, const char *shown)
{
	assert_string_equal(ant_name_from(sent).text, shown);
}

static void a_name_is_safe_to_print(void **state)
{
	assert_name("<script>&\"mühle\"-塔-🗼", "<script>&\"mühle\"-塔-🗼");
	assert_name("a\033[2J\r\nb\177", "a?[2J??b?");
	/* The control sequence introducer, as a character and as a byte. */
	assert_name("a\xc2\x9b-\x9b", "a?-?");
	/* A change of direction, a line separator, an overlong newline and a surrogate. */
	assert_name("\xe2\x80\xae-\xe2\x80\xa8-\xc0\x8a-\xed\xa0\x80", "?-?-?-?");
	assert_name("cut\xe2\x82", "cut??");
	assert_name(NULL, "");
	assert_string_equal(ant_name_decode((ProtobufCBinaryData){ 3, (uint8_t *)"a\0b" }).text,
			    "a?b");
}

static void a_long_name_is_cut_between_characters(void **state)
{
	char text[ANT_MAX_NAME + 8] = "";

	memset(text, 'a', ANT_MAX_NAME - 1);
	strlcat(text, "üb", sizeof(text));
	assert_int_equal(strlen(ant_name_from(text).text), ANT_MAX_NAME - 1);
}

static bool knows(struct testbed *bed, int index, uint32_t router_id, const char *name)
{
	return !strcmp(ant_router_name(bed->routers[index].engine, router_id), name);
}

static void a_name_reaches_every_router_and_so_does_its_change(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 23");

	bed_await(bed, 5 * ANT_SECOND, bed_converged(bed));
	assert_true(knows(bed, 0, 4, ""));
	ant_engine_set_hostname(bed->routers[3].engine, "mill", bed_clock(bed, 3));
	bed_await(bed, 3 * ANT_SECOND, knows(bed, 0, 4, "mill") && knows(bed, 2, 4, "mill"));
	ant_engine_set_hostname(bed->routers[3].engine, "barn", bed_clock(bed, 3));
	bed_await(bed, 3 * ANT_SECOND, knows(bed, 0, 4, "barn") && knows(bed, 2, 4, "barn"));
	assert_true(bed_converged(bed));
	bed_free(bed);
}

static void scout(struct testbed *bed, ant_dest_id_t id)
{
	struct ant_engine *engine = bed->routers[0].engine;

	ant_engine_scout(engine, id, bed_clock(bed, 0));
	assert_true(ant_scouts_are_out(engine, id, bed_clock(bed, 0)));
	bed_await(bed, 20 * ANT_SECOND, !ant_scouts_are_out(engine, id, bed_clock(bed, 0)));
}

static const struct ant_survey *survey_of(struct testbed *bed, uint32_t router_id)
{
	return &ant_dest_find(bed->routers[0].engine, router_id)->colony->scouting->survey;
}

static void a_survey_has_the_capacity_and_the_load_of_a_far_link(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12");
	const struct ant_surveyed_link *link;

	bed->wires[1].load[0] = 0.5;
	bed_run(bed, 8 * ANT_SECOND);
	ant_engine_set_warnings(bed->routers[1].engine, 2);
	scout(bed, 0);
	assert_int_equal(survey_of(bed, 2)->warnings, 2);
	assert_int_equal(darr_len(survey_of(bed, 2)->links), 2);
	link = survey_of(bed, 2)->links;
	link += link->router_id != 3;
	assert_int_equal(link->capacity, BED_RATE);
	assert_in_range(link->sent, 0.45 * BED_RATE, 0.55 * BED_RATE);
	assert_in_range(1e6 * link->delay, 950, 1050);
	bed_free(bed);
}

static void a_survey_that_fills_several_packets_arrives_whole_despite_loss(void **state)
{
	struct testbed *bed = bed_on_switch(HUB_ROUTERS);

	bed_start_all(bed);
	bed_await(bed, 20 * ANT_SECOND, bed_converged(bed));
	bed->loss = 0.03;
	scout(bed, 0);
	for (uint32_t id = 2; id <= HUB_ROUTERS; id++)
		assert_int_equal(darr_len(survey_of(bed, id)->links), HUB_ROUTERS - 1);
	bed_free(bed);
}

static void a_trace_gives_each_path_its_share(void **state)
{
	struct testbed *bed = bed_from_pairs("01 12 13 24 34");
	const struct ant_dest *dest;
	const struct ant_trip *trip;
	double shares[2] = {};

	bed_await(bed, 5 * ANT_SECOND, bed_converged(bed));
	bed_await(bed, 20 * ANT_SECOND,
		  bed_share(bed, 1, 4, 1) > 0.4 && bed_share(bed, 1, 4, 2) > 0.4);
	scout(bed, 5);
	dest = ant_dest_find(bed->routers[0].engine, 5);
	darr_foreach_p (dest->colony->trips, trip)
		shares[trip->steps[1].router_id - 3] = trip->share;
	assert_in_range(100 * shares[0], 40, 60);
	assert_in_range(100 * shares[1], 40, 60);
	bed_free(bed);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_name_is_safe_to_print),
		cmocka_unit_test(a_long_name_is_cut_between_characters),
		cmocka_unit_test(a_name_reaches_every_router_and_so_does_its_change),
		cmocka_unit_test(a_survey_has_the_capacity_and_the_load_of_a_far_link),
		cmocka_unit_test(a_survey_that_fills_several_packets_arrives_whole_despite_loss),
		cmocka_unit_test(a_trace_gives_each_path_its_share),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
