// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns the engine's next hops into zebra's nexthop groups. */
#ifndef ANTD_DAEMON_ZEBRA_NEXTHOP_H
#define ANTD_DAEMON_ZEBRA_NEXTHOP_H

#include "lib/zclient.h"

#include "antd/daemon/core/instance.h"

/* Whether the hop can carry packets of that family. */
bool antd_nexthop_carries(const struct ant_next_hop *hop, afi_t afi);
void antd_nexthop_convert(const struct antd_instance *instance, const struct ant_next_hop *hop,
			  afi_t afi, struct zapi_nexthop *nexthop);
/* Adds or replaces a group with those `hops` (darr) that carry the family. */
/* With `buckets` the group is a resilient one. */
bool antd_nexthop_send_group(const struct antd_instance *instance, uint32_t id, afi_t afi,
			     const struct ant_next_hop *hops, uint16_t buckets);
void antd_nexthop_delete_group(uint32_t id);

#endif
