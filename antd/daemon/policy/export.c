// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/wire/codec.h"
#include "antd/daemon/policy/export.h"
#include "antd/daemon/policy/routemap.h"

const struct prefix *antd_export_range(const struct antd_export_policy *policy,
				       const struct prefix *prefix)
{
	const struct prefix *widest = NULL;

	for (const struct prefix *range = policy->ranges;
	     range < policy->ranges + policy->range_count; range++)
		if (range->family == prefix->family && prefix_match(range, prefix) &&
		    (!widest || range->prefixlen < widest->prefixlen))
			widest = range;
	return widest;
}

static bool is_routable(const struct prefix *prefix)
{
	return ant_wire_is_routable(prefix->family == AF_INET6, prefix->u.val, prefix->prefixlen);
}

/*
 * A summary cannot stand in for a prefix in an on-demand range unless it lies in that range too.
 * Other routers seek such a prefix, and would never follow a summary that covers the range.
 */
static bool may_stand_in(const struct antd_export_policy *policy, const struct prefix *summary,
			 const struct prefix *prefix)
{
	return summary->family == prefix->family && summary->prefixlen < prefix->prefixlen &&
	       prefix_match(summary, prefix) && is_routable(prefix) &&
	       antd_export_range(policy, summary) == antd_export_range(policy, prefix) &&
	       antd_filter_permits(policy->filter[family2afi(summary->family)], summary);
}

const struct prefix *antd_export_summary(const struct antd_export_policy *policy,
					 const struct prefix *prefix)
{
	const struct prefix *narrowest = NULL;

	for (const struct prefix *summary = policy->summaries;
	     summary < policy->summaries + policy->summary_count; summary++)
		if ((!narrowest || summary->prefixlen > narrowest->prefixlen) &&
		    may_stand_in(policy, summary, prefix))
			narrowest = summary;
	return narrowest;
}

/* As in OSPF, `redistribute` never passes on a default route. */
bool antd_export_subscribes(const struct antd_export_policy *policy, const struct prefix *prefix,
			    int type)
{
	afi_t afi = family2afi(prefix->family);

	if (prefix->prefixlen == 0)
		return policy->default_origin[afi].rule.enabled;
	return policy->redistribute[afi][type].enabled;
}

static bool redistribute(const struct antd_redistribution *rule, vrf_id_t vrf_id,
			 const struct prefix *prefix, const struct antd_sources *sources,
			 struct ant_origination *origination)
{
	struct antd_routemap_route route = { .vrf_id = vrf_id,
					     .ifindex = sources->ifindex,
					     .source_metric = sources->metric,
					     .metric = rule->metric,
					     .tag = sources->tag };

	if (!rule->enabled || !antd_routemap_permits(rule->route_map, prefix, &route))
		return false;
	origination->metric = route.metric;
	origination->tag = route.tag;
	return true;
}

bool antd_export(const struct antd_export_policy *policy, vrf_id_t vrf_id,
		 const struct prefix *prefix, const struct antd_sources *sources,
		 struct ant_origination *origination)
{
	afi_t afi = family2afi(prefix->family);
	const struct antd_default_origin *default_origin = &policy->default_origin[afi];

	*origination = (struct ant_origination){
		.link_subnet = sources->local & ANTD_SOURCE_LINK,
		.on_demand = antd_export_range(policy, prefix),
	};
	if (!antd_filter_permits(policy->filter[afi], prefix))
		return false;

	if (prefix->prefixlen == 0 && default_origin->rule.enabled)
		return (sources->type || sources->local) &&
		       redistribute(&default_origin->rule, vrf_id, prefix, sources, origination);
	if (prefix->prefixlen && sources->type &&
	    redistribute(&policy->redistribute[afi][sources->type], vrf_id, prefix, sources,
			 origination))
		return true;
	return sources->local;
}
