// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>

#include "antd/daemon/core/netlink.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/device.h"
#include "antd/daemon/steer/htb.h"
#include "antd/daemon/steer/shapers.h"
#include "antd/engine/base/units.h"

#define RETRY_TIME (2 * ANT_SECOND)
/*
 * Each change of a qdisc blocks in the kernel. After this long, a review leaves the remaining
 * changes to the next review.
 */
#define LONGEST_REVIEW (20 * ANT_MS)

struct antd_root {
	ifindex_t ifindex;
	bool claimed;	  /* for an uplink, which looks after it itself */
	bool present;	  /* antd's qdisc is there */
	int error;	  /* of the last try to put it there */
	ant_time_t tried; /* 0 for one that an earlier run has left */
};

static struct antd_root *find(const struct antd_steer *steer, ifindex_t ifindex)
{
	struct antd_root *root;

	darr_foreach_p (steer->roots, root)
		if (root->ifindex == ifindex)
			return root;
	return NULL;
}

static bool is_wanted(const struct antd_interface *link)
{
	return link && link->settings.shape && !antd_counts_obstacle(link);
}

static void tell_engine(struct antd_interface *link, bool shaped)
{
	if (!link || link->config.shaped == shaped)
		return;
	link->config.shaped = shaped;
	ant_engine_link_set(link->instance->engine, link->link_id, &link->config, antd_now());
}

/* An earlier run's classes are for neighbours and rates that this one knows nothing of. */
static void put_in_place(struct antd_instance *instance, struct antd_root *root)
{
	if (root->tried && antd_now() - root->tried < RETRY_TIME)
		return;
	antd_htb_delete(instance->netlink, root->ifindex);
	root->error = antd_htb_create(instance->netlink, root->ifindex);
	root->present = !root->error;
	root->tried = antd_now();
}

static bool is_in_place(const struct antd_instance *instance, const struct antd_root *root)
{
	const struct antd_device *device = antd_device_find(instance->devices, root->ifindex);

	/*
	 * The device's qdiscs are read only at each tick, so a reading from before the change
	 * proves nothing.
	 */
	return root->present && root->tried &&
	       (!device || device->read < root->tried + ANT_SHORTEST_TICK ||
		antd_device_root(device) == ANTD_BPF_SHAPER);
}

/* Returns false once the root is to be forgotten. */
static bool review_root(struct antd_instance *instance, struct antd_root *root)
{
	struct antd_interface *link = antd_link_find(instance, root->ifindex);
	const struct interface *ifp = if_lookup_by_index(root->ifindex, instance->vrf->vrf_id);

	if (root->claimed)
		return true;
	if (is_wanted(link)) {
		root->present = is_in_place(instance, root);
		/* A lost qdisc is put back at the next review, once its classes are forgotten. */
		if (!root->present && !link->config.shaped)
			put_in_place(instance, root);
		tell_engine(link, root->present);
		return true;
	}
	tell_engine(link, false);
	/*
	 * A link that has only lost its carrier keeps its qdisc. Removing it takes long, and would
	 * delay the repair of the routes.
	 */
	if (ifp && !if_is_operative(ifp) && ((struct antd_interface *)ifp->info)->settings.shape)
		return true;
	/*
	 * A qdisc that an earlier run left is kept until the engine has settled. It may belong to
	 * another VRF, or be on an interface that zebra has not reported yet.
	 */
	if (!ifp && !root->tried && instance->engine->phase != ANT_SETTLED)
		return true;
	if (ifp)
		antd_htb_delete(instance->netlink, root->ifindex);
	return false;
}

void antd_shapers_review(struct antd_instance *instance)
{
	struct antd_steer *steer = instance->steer;
	ant_time_t deadline = antd_now() + LONGEST_REVIEW;
	struct antd_interface **link;

	darr_foreach_p (instance->links, link)
		if (is_wanted(*link) && !find(steer, (*link)->link_id))
			darr_push(steer->roots, (struct antd_root){ (*link)->link_id });
	for (size_t i = darr_len(steer->roots); i-- && antd_now() < deadline;)
		if (!review_root(instance, &steer->roots[i]))
			darr_remove(steer->roots, i);
}

static const char *explain(const struct antd_root *root)
{
	if (root->error == EEXIST)
		return "it has a qdisc that antd did not set up, and antd never replaces one";
	return root->error ? safe_strerror(root->error) : NULL;
}

ant_time_t antd_shapers_claim(struct antd_instance *instance, ifindex_t ifindex,
			      const char **trouble)
{
	struct antd_root *root = find(instance->steer, ifindex);

	if (!root) {
		root = darr_appendz(instance->steer->roots);
		root->ifindex = ifindex;
	}
	root->claimed = true;
	root->present = is_in_place(instance, root);
	if (!root->present)
		put_in_place(instance, root);
	*trouble = explain(root);
	return root->present ? root->tried : 0;
}

void antd_shapers_release(struct antd_instance *instance, ifindex_t ifindex)
{
	const struct antd_root *root = find(instance->steer, ifindex);

	if (!root || !root->claimed)
		return;
	antd_htb_delete(instance->netlink, ifindex);
	darr_remove(instance->steer->roots, root - instance->steer->roots);
}

void antd_shapers_warn(const struct antd_instance *instance, json_object *warnings)
{
	struct antd_interface **each;

	darr_foreach_p (instance->links, each) {
		const struct antd_interface *link = *each;
		const struct antd_root *root = find(instance->steer, link->link_id);
		const char *why = antd_counts_obstacle(link);

		if (!why && root)
			why = explain(root);
		if (link->settings.shape && why)
			json_array_string_addf(warnings, "Interface %s is not shaped: %s",
					       link->ifp->name, why);
	}
}

static int on_qdisc(const struct nlmsghdr *message, void *arg)
{
	const struct tcmsg *qdisc = mnl_nlmsg_get_payload(message);
	struct antd_steer *steer = arg;

	if (qdisc->tcm_handle == ANTD_BPF_SHAPER && qdisc->tcm_parent == TC_H_ROOT)
		darr_push(steer->roots, (struct antd_root){ qdisc->tcm_ifindex });
	return MNL_CB_OK;
}

void antd_shapers_start(struct antd_instance *instance)
{
	struct tcmsg request = {};

	antd_netlink_ask(instance->netlink, RTM_GETQDISC, NLM_F_DUMP, &request, sizeof(request),
			 on_qdisc, instance->steer);
}

void antd_shapers_stop(struct antd_instance *instance)
{
	struct antd_root *root;

	darr_foreach_p (instance->steer->roots, root)
		if (if_lookup_by_index(root->ifindex, instance->vrf->vrf_id))
			antd_htb_delete(instance->netlink, root->ifindex);
	darr_free(instance->steer->roots);
}
