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
