// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/linklist.h"
#include "lib/printfrr.h"

#include "antd/daemon/config/nb.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/net/keys.h"

static int on_clear(struct nb_cb_rpc_args *args)
{
	const char *vrf_name = yang_dnode_exists(args->input, "vrf")
				       ? yang_dnode_get_string(args->input, "vrf")
				       : VRF_DEFAULT_NAME;
	const char *what = yang_dnode_get_string(args->input, "what");
	struct antd_instance *instance = antd_instance_find(vrf_name);

	if (!instance || !instance->engine) {
		snprintf(args->errmsg, args->errmsg_len, "ant-routing is not running in VRF %s",
			 vrf_name);
		return NB_ERR;
	}

	if (strmatch(what, "neighbor")) {
		ant_engine_clear_neighbors(instance->engine, antd_now());
	} else if (strmatch(what, "pheromone")) {
		ant_engine_clear_pheromones(instance->engine, antd_now());
	} else {
		ant_engine_clear_statistics(instance->engine);
		instance->counters = (struct antd_counters){};
	}
	antd_instance_schedule(instance);
	return NB_OK;
}

static void add_leaf(struct list *leaves, const char *name, const char *value)
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), "/frr-antd:neighbor-change/%s", name);
	listnode_add(leaves, yang_data_new_string(xpath, value));
}

void antd_nb_notify_neighbor(const char *vrf_name, const char *interface, struct in_addr router_id,
			     const char *state, const char *reason)
{
	struct list *leaves = yang_data_list_new();
	char id[INET_ADDRSTRLEN];

	snprintfrr(id, sizeof(id), "%pI4", &router_id);
	add_leaf(leaves, "vrf", vrf_name);
	add_leaf(leaves, "interface", interface);
	add_leaf(leaves, "router-id", id);
	add_leaf(leaves, "state", state);
	add_leaf(leaves, "reason", reason);
	nb_notification_send("/frr-antd:neighbor-change", leaves);
}

/*
 * YANG does all the validation, and each commit is applied as a whole from the new tree, so no
 * leaf of the configuration needs a callback. The few nodes that do are served at run time.
 */
const struct frr_yang_module_info frr_antd_info = {
	.name = "frr-antd",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

void antd_nb_serve(const char *xpath, struct nb_callbacks callbacks)
{
	struct nb_node *node = nb_node_find(xpath);

	node->cbs = callbacks;
	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
}

static void on_key_chains(struct nb_cb_apply_finish_args *args)
{
	antd_keys_reload_all();
}

void antd_nb_init(void)
{
	antd_nb_serve(ANTD_XPATH, (struct nb_callbacks){ .apply_finish = antd_nb_apply_instances });
	antd_nb_serve(ANTD_INTERFACE_XPATH,
		      (struct nb_callbacks){ .apply_finish = antd_nb_apply_interface });
	antd_nb_serve("/frr-antd:clear", (struct nb_callbacks){ .rpc = on_clear });
	antd_nb_state_init();

	/* libfrr has no hook for a changed key. */
	nb_node_find("/ietf-key-chain:key-chains")->cbs.apply_finish = on_key_chains;
}
