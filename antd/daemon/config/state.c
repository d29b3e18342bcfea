// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/*
 * Operational state, served from the reports behind the show commands. A list entry is a JSON
 * object, and a leaf is its member of the same name in camel case.
 */
#include "antd/daemon/config/nb.h"
#include "antd/daemon/core/compat.h"
#include "antd/daemon/report/report.h"

#define STATE_XPATH ANTD_INSTANCE_XPATH "/state"

static json_object *member(const json_object *object, const char *yang_name)
{
	char key[64], *end = key;

	for (const char *c = yang_name; *c && end < key + sizeof(key) - 1; c++)
		*end++ = *c == '-' ? toupper((unsigned char)*++c) : *c;
	*end = '\0';
	return antd_json_get(object, key);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static json_object *find_value(const struct lysc_node *schema, const json_object *entry)
{
	if (schema->parent->nodetype != LYS_LIST)
		entry = find_value(schema->parent, entry);
	return member(entry, schema->name);
}

static void add_leaf(const struct lysc_node *schema, json_object *value, struct lyd_node *parent)
{
	if (value)
		lyd_new_term(parent, schema->module, schema->name, json_object_get_string(value), 0,
			     NULL);
}

static enum nb_error get_leaf(const struct nb_node *node, const void *entry,
			      struct lyd_node *parent)
{
	json_object *value = find_value(node->snode, entry);

	if (!json_object_is_type(value, json_type_array)) {
		add_leaf(node->snode, value, parent);
		return NB_OK;
	}
	for (size_t i = 0; i < json_object_array_length(value); i++)
		add_leaf(node->snode, json_object_array_get_idx(value, i), parent);
	return NB_OK;
}

static json_object *take_snapshot(struct antd_instance *instance)
{
	if (!instance)
		return NULL;
	json_object_put(instance->snapshot);
	instance->snapshot = json_object_new_object();
	json_object_string_add(instance->snapshot, "vrf", instance->vrf_name);
	json_object_object_add(instance->snapshot, "state", antd_report_state(instance));
	return instance->snapshot;
}

static const void *next_instance(struct nb_cb_get_next_args *args)
{
	struct antd_instance *instance;

	if (!args->list_entry)
		return take_snapshot(antd_instances_first(&antd_instances));
	frr_each (antd_instances, &antd_instances, instance)
		if (instance->snapshot == args->list_entry)
			return take_snapshot(antd_instances_next(&antd_instances, instance));
	return NULL;
}

static const void *lookup_instance(struct nb_cb_lookup_entry_args *args)
{
	return take_snapshot(antd_instance_find(args->keys->key[0]));
}

/* Each entry's user data points to the one after it. */
static const void *next_entry(const char *xpath, const struct nb_cb_get_next_args *args)
{
	json_object *list;

	if (args->list_entry)
		return json_object_get_userdata((json_object *)args->list_entry);

	list = find_value(nb_node_find(xpath)->snode, args->parent_list_entry);
	if (!list)
		return NULL;
	for (size_t i = 0; i < json_object_array_length(list); i++)
		json_object_set_userdata(json_object_array_get_idx(list, i),
					 json_object_array_get_idx(list, i + 1), NULL);
	return json_object_array_get_idx(list, 0);
}

static int get_keys(const char *xpath, const void *entry, struct yang_list_keys *keys)
{
	const struct lysc_node *key = lysc_node_child(nb_node_find(xpath)->snode);

	for (keys->num = 0; lysc_is_key(key); key = key->next)
		strlcpy(keys->key[keys->num++], json_object_get_string(member(entry, key->name)),
			sizeof(keys->key[0]));
	return NB_OK;
}

static bool has_keys(const char *xpath, const void *entry, const struct yang_list_keys *wanted)
{
	struct yang_list_keys keys;

	get_keys(xpath, entry, &keys);
	for (int i = 0; i < keys.num; i++)
		if (!strmatch(keys.key[i], wanted->key[i]))
			return false;
	return true;
}

static const void *lookup_entry(const char *xpath, const struct nb_cb_lookup_entry_args *args)
{
	struct nb_cb_get_next_args walk = { .parent_list_entry = args->parent_list_entry };

	do
		walk.list_entry = next_entry(xpath, &walk);
	while (walk.list_entry && !has_keys(xpath, walk.list_entry, args->keys));
	return walk.list_entry;
}

/* List callbacks are not told which list they serve, so each list needs its own three. */
#define STATE_LIST(name, xpath)                                                                    \
	static const void *name##_next(struct nb_cb_get_next_args *args)                           \
	{                                                                                          \
		return next_entry(xpath, args);                                                    \
	}                                                                                          \
	static int name##_keys(struct nb_cb_get_keys_args *args)                                   \
	{                                                                                          \
		return get_keys(xpath, args->list_entry, args->keys);                              \
	}                                                                                          \
	static const void *name##_lookup(struct nb_cb_lookup_entry_args *args)                     \
	{                                                                                          \
		return lookup_entry(xpath, args);                                                  \
	}                                                                                          \
	static void serve_##name(void)                                                             \
	{                                                                                          \
		antd_nb_serve(xpath, (struct nb_callbacks){ .get_next = name##_next,               \
							    .get_keys = name##_keys,               \
							    .lookup_entry = name##_lookup });      \
	}

STATE_LIST(interfaces, STATE_XPATH "/interfaces")
STATE_LIST(neighbors, STATE_XPATH "/neighbors")
STATE_LIST(shapers, STATE_XPATH "/shapers")
STATE_LIST(uplinks, STATE_XPATH "/uplinks")
STATE_LIST(destinations, STATE_XPATH "/destinations")
STATE_LIST(hops, STATE_XPATH "/destinations/hops")

static int instance_keys(struct nb_cb_get_keys_args *args)
{
	return get_keys(ANTD_INSTANCE_XPATH, args->list_entry, args->keys);
}

/* The list of instances is configuration too, which config.c reads when the commit ends. */
static int accept_creation(struct nb_cb_create_args *args)
{
	return NB_OK;
}

static int accept_removal(struct nb_cb_destroy_args *args)
{
	return NB_OK;
}

static int serve_leaf(const struct lysc_node *schema, void *arg)
{
	if (schema->nodetype & (LYS_LEAF | LYS_LEAFLIST))
		antd_nb_serve(((struct nb_node *)schema->priv)->xpath,
			      (struct nb_callbacks){ .get = get_leaf });
	return YANG_ITER_CONTINUE;
}

void antd_nb_state_init(void)
{
	struct nb_callbacks instance = {
		.create = accept_creation,
		.destroy = accept_removal,
		.get_next = next_instance,
		.get_keys = instance_keys,
		.lookup_entry = lookup_instance,
	};

	antd_nb_serve(ANTD_INSTANCE_XPATH, instance);
	serve_interfaces();
	serve_neighbors();
	serve_shapers();
	serve_uplinks();
	serve_destinations();
	serve_hops();
	yang_snodes_iterate_subtree(nb_node_find(STATE_XPATH)->snode, NULL, serve_leaf, 0, NULL);
}
