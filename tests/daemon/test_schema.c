// SPDX-License-Identifier: GPL-2.0-or-later
/* frr-antd.yang must say what the engine's tables say. */
#include <zebra.h>

#include <setjmp.h>
#include <cmocka.h>
#include <libyang/libyang.h>

#include "antd/daemon/core/counters.h"
#include "antd/engine/parameters.h"
#include "antd/engine/base/statistics.h"

#define INSTANCE "/frr-antd:antd/instance"
#define SMALLEST_DECIMAL 0.0001

static struct ly_ctx *context;

static int load_schema(void **state)
{
	char path[3 * PATH_MAX];

	snprintf(path, sizeof(path), "%s/yang:%s/yang", getenv("top_srcdir"), getenv("frr_source"));
	ly_log_options(LY_LOSTORE_LAST);
	return ly_ctx_new(path, 0, &context) ||
	       !ly_ctx_load_module(context, "frr-antd", NULL, NULL);
}

static int free_schema(void **state)
{
	ly_ctx_destroy(context);
	return 0;
}

static const struct lysc_node *find(const char *parent, const char *name)
{
	const struct lysc_node *node;
	char path[256];

	snprintf(path, sizeof(path), INSTANCE "/%s%s%s", parent, *parent ? "/" : "", name);
	node = lys_find_path(context, NULL, path, 0);
	if (!node)
		fail_msg("frr-antd.yang lacks %s", path);
	return node;
}

static size_t count_children(const struct lysc_node *node)
{
	size_t count = 0;

	for (node = lysc_node_child(node); node; node = node->next)
		count++;
	return count;
}

static const char *default_of(const struct lysc_node *node)
{
	return lyd_value_get_canonical(context, ((const struct lysc_node_leaf *)node)->dflt);
}

static bool accepts(const struct lysc_node *node, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.10g", value);
	return lyd_value_validate(context, node, text, strlen(text), NULL, NULL, NULL) ==
	       LY_SUCCESS;
}

static void check_number(const struct ant_param *param, const struct lysc_node *node)
{
	double step = param->type == ANT_PARAM_UINT ? 1 : SMALLEST_DECIMAL;

	if (strtod(default_of(node), NULL) != param->initial)
		fail_msg("%s: the defaults differ", param->name);
	if (!accepts(node, param->min) || !accepts(node, param->max) ||
	    accepts(node, param->min - step) || accepts(node, param->max + step))
		fail_msg("%s: the ranges differ", param->name);
	if (accepts(node, param->min + SMALLEST_DECIMAL) != (param->type == ANT_PARAM_REAL))
		fail_msg("%s: the types differ", param->name);
}

static void each_parameter_is_a_leaf(void **state)
{
	ant_each_param (param) {
		const struct lysc_node *node = find(param->group, param->name);
		const char *units = ((const struct lysc_node_leaf *)node)->units;

		assert_string_equal(units ? units : "", param->units ? param->units : "");
		if (param->type == ANT_PARAM_BOOL)
			assert_string_equal(default_of(node), param->initial ? "true" : "false");
		else
			check_number(param, node);
	}
}

static void each_leaf_is_a_parameter(void **state)
{
	ant_each_param (param) {
		const char *group = param->group;
		size_t rows = 0;

		ant_each_param (row)
			rows += !strcmp(row->group, group);
		if (count_children(find("", group)) != rows)
			fail_msg("%s has a leaf that the engine lacks", group);
	}
}

static void the_algorithms_agree(void **state)
{
	const struct lysc_node *node = find("", "algorithm");
	const struct lysc_type *type = ((const struct lysc_node_leaf *)node)->type;
	const struct lysc_type_bitenum_item *names = ((const struct lysc_type_enum *)type)->enums;
	size_t count = LY_ARRAY_COUNT(names);

	for (size_t i = 0; i < count; i++)
		if (!ant_algorithm_find(names[i].name))
			fail_msg("the engine lacks the algorithm %s", names[i].name);
	assert_null(ant_algorithm_at(count));
	assert_string_equal(default_of(node), ant_algorithm_name(ant_algorithm_at(0)));
}

static void find_counter(const char *key)
{
	char name[128], *end = name;

	for (; *key; key++) {
		if (isupper((unsigned char)*key))
			*end++ = '-';
		*end++ = tolower((unsigned char)*key);
	}
	*end = '\0';
	find("state/statistics", name);
}

static void each_counter_is_a_leaf(void **state)
{
#define FIND_COUNTER(field, key, description) find_counter(key);
	ANT_COUNTERS(FIND_COUNTER)
	ANTD_COUNTERS(FIND_COUNTER)
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_parameter_is_a_leaf),
		cmocka_unit_test(each_leaf_is_a_parameter),
		cmocka_unit_test(the_algorithms_agree),
		cmocka_unit_test(each_counter_is_a_leaf),
	};

	return cmocka_run_group_tests(tests, load_schema, free_schema);
}
