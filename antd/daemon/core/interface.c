// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/core/interface.h"

struct antd_interface *antd_link_find(const struct antd_instance *instance, uint32_t link_id)
{
	struct antd_interface **link;

	darr_foreach_p (instance->links, link)
		if ((*link)->link_id == link_id)
			return *link;
	return NULL;
}

const struct ant_neighbor *antd_link_neighbor(const struct antd_interface *link,
					      const struct ipaddr *address)
{
	ant_each_neighbor (link->instance->engine, neighbor)
		if (neighbor->link->id == link->link_id &&
		    ipaddr_is_same(&neighbor->address, address))
			return neighbor;
	return NULL;
}
