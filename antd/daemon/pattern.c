// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <fnmatch.h>

#include "antd/daemon/pattern.h"

static struct antd_interface **patterns; /* darr */

bool antd_pattern_is_one(const struct interface *ifp)
{
	return ifp->ifindex == IFINDEX_INTERNAL && strchr(ifp->name, '*');
}

void antd_pattern_note(struct antd_interface *link, bool gone)
{
	for (int i = darr_lasti(patterns); i >= 0; i--)
		if (patterns[i] == link)
			darr_remove(patterns, i);
	if (!gone && (link->own_settings.enable || link->own_settings.uplink) &&
	    antd_pattern_is_one(link->ifp))
		darr_push(patterns, link);
	if (!darr_len(patterns))
		darr_free(patterns);
}

/*
 * A pattern applies in all VRFs, unless they are namespaces, which have separate interface names.
 */
static bool fits(const struct interface *pattern, const struct interface *ifp)
{
	return ifp->ifindex != IFINDEX_INTERNAL &&
	       (!vrf_is_backend_netns() || pattern->vrf == ifp->vrf) &&
	       fnmatch(pattern->name, ifp->name, 0) == 0;
}

/*
 * The longer pattern wins, and ties go alphabetically, so that the order of configuration does not
 * matter.
 */
static bool precedes(const char *a, const char *b)
{
	return strlen(a) != strlen(b) ? strlen(a) > strlen(b) : strcmp(a, b) < 0;
}

static const struct antd_interface *pattern_for(const struct interface *ifp)
{
	struct antd_interface **each, *best = NULL;

	darr_foreach_p (patterns, each)
		if (fits((*each)->ifp, ifp) &&
		    (!best || precedes((*each)->ifp->name, best->ifp->name)))
			best = *each;
	return best;
}

static void inherit(struct antd_interface_settings *own, const struct antd_interface_settings *from)
{
	own->enable |= from->enable;
	own->passive |= from->passive;
	own->uplink |= from->uplink;
	own->metered |= from->metered;
	own->shape |= from->shape;
	own->drain |= from->drain;
	own->shutdown |= from->shutdown;
	own->cost_us = own->cost_us ?: from->cost_us;
	own->rate_bps = own->rate_bps ?: from->rate_bps;
	own->transport = own->transport ?: from->transport;
	own->neighbors = own->neighbors ?: from->neighbors;
	if (!own->key_chain[0])
		strlcpy(own->key_chain, from->key_chain, sizeof(own->key_chain));
	if (!own->bfd)
		strlcpy(own->bfd_profile, from->bfd_profile, sizeof(own->bfd_profile));
	own->bfd |= from->bfd;
}

void antd_pattern_apply(struct antd_interface *link)
{
	const struct antd_interface *pattern = pattern_for(link->ifp);
	struct antd_interface_settings *settings = &link->settings;
	const struct ipaddr *neighbors, *neighbor;

	darr_free(settings->neighbors);
	*settings = link->own_settings;
	if (pattern)
		inherit(settings, &pattern->own_settings);

	/* The list is copied, because the pattern may be deleted before the interface is. */
	neighbors = settings->neighbors;
	settings->neighbors = NULL;
	darr_foreach_p (neighbors, neighbor)
		darr_push(settings->neighbors, *neighbor);
}
