// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <math.h>

#include "antd/daemon/bpf/datapath.h"
#include "antd/daemon/steer/shapers.h"
#include "antd/daemon/uplink/ifb.h"
#include "antd/daemon/uplink/shaping.h"
#include "antd/daemon/uplink/sides.h"
#include "antd/daemon/uplink/survey.h"

/* A smaller change of rate is not worth the kernel's work. */
#define LEAST_CHANGE 0.007

static void set_rate(struct antd_provider *provider, enum ant_direction direction)
{
	struct antd_shaping *shaping = &provider->shaping[direction];
	struct ant_pace pace = { antd_provider_model(provider)->ways[direction].shaper.rate,
				 ANT_UPLINK_QUEUE(direction) };
	int error;

	if (shaping->branch.limit && fabs(pace.rate - shaping->rate) <= LEAST_CHANGE * pace.rate)
		return;
	shaping->rate = pace.rate;
	error = antd_htb_set(provider->instance->netlink, &shaping->branch, &pace);
	shaping->trouble = error ? safe_strerror(error) : NULL;
}

void antd_shaping_follow(struct antd_provider *provider)
{
	ant_each_direction (direction)
		if (provider->config.shaped[direction] && !provider->shaping[direction].trouble)
			set_rate(provider, direction);
}

static void review_ifb(struct antd_provider *provider, bool wanted)
{
	struct antd_instance *instance = provider->instance;

	if (provider->ifb && (!wanted || !antd_ifb_is_up(instance, provider->ifindex))) {
		antd_shapers_release(instance, provider->ifb);
		antd_ifb_delete(instance, provider->ifindex);
		provider->ifb = 0;
	}
	if (wanted && !provider->ifb)
		provider->ifb = antd_ifb_create(instance, provider->ifindex,
						&provider->shaping[ANT_DOWN].trouble);
}

static void review_root(struct antd_provider *provider, enum ant_direction direction,
			ifindex_t device, uint32_t mtu)
{
	struct antd_shaping *shaping = &provider->shaping[direction];
	ant_time_t root =
		device ? antd_shapers_claim(provider->instance, device, &shaping->trouble) : 0;

	if (!device && shaping->branch.ifindex && direction == ANT_UP)
		antd_shapers_release(provider->instance, shaping->branch.ifindex);
	if (root != shaping->root || shaping->branch.ifindex != device ||
	    shaping->branch.mtu != mtu)
		shaping->branch = (struct antd_htb_branch){ device, 0, mtu };
	shaping->root = root;
	if (root)
		set_rate(provider, direction);
	provider->config.shaped[direction] = root && !shaping->trouble;
}

void antd_shaping_review(struct antd_provider *provider, bool wanted)
{
	const struct interface *ifp = antd_provider_interface(provider);
	const char *obstacle = wanted ? antd_sides_obstacle(provider) : NULL;

	ant_each_direction (direction)
		provider->shaping[direction].trouble = obstacle;
	wanted = wanted && ifp && !obstacle &&
		 antd_datapath_is_on(provider->instance->datapath, provider->ifindex);
	review_ifb(provider, wanted);
	review_root(provider, ANT_UP, wanted ? provider->ifindex : 0, wanted ? ifp->mtu : 0);
	review_root(provider, ANT_DOWN, provider->ifb, wanted ? ifp->mtu : 0);
	antd_provider_tell_engine(provider);
}

void antd_shaping_sweep(struct antd_instance *instance)
{
	ifindex_t *uplinks = antd_ifb_list(instance), *uplink;

	darr_foreach_p (uplinks, uplink) {
		const struct antd_provider *provider = antd_provider_find(instance, *uplink);
		const struct interface *ifp = if_lookup_by_index(*uplink, instance->vrf->vrf_id);

		/* Another VRF's instance may be using it. */
		if ((!provider || !provider->ifb) && (!ifp || ifp->vrf == instance->vrf))
			antd_ifb_delete(instance, *uplink);
	}
	darr_free(uplinks);
}
