// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/daemon/zebra/client.h"

struct zclient *antd_zclient;
static bool keeps_routes;

void antd_zebra_disconnect(void)
{
	if (antd_zebra_is_connected())
		close(antd_zclient->sock);
	antd_zclient->sock = -1;
}

void antd_zebra_keep_routes(void)
{
	keeps_routes = true;
}

bool antd_zebra_keeps_routes(void)
{
	return keeps_routes;
}
