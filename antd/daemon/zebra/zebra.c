// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/bfd.h"

#include "antd/daemon/core/instance.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/flush.h"
#include "antd/daemon/zebra/group.h"
#include "antd/daemon/zebra/merge.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/repair.h"
#include "antd/daemon/zebra/retry.h"
#include "antd/daemon/zebra/rival.h"
#include "antd/daemon/zebra/route.h"
#include "antd/daemon/zebra/zebra.h"

DEFINE_HOOK(antd_router_id_changed, (vrf_id_t vrf_id, struct in_addr id), (vrf_id, id));
DEFINE_HOOK(antd_address_changed, (struct interface * ifp), (ifp));
DEFINE_HOOK(antd_default_hops, (struct antd_instance * instance, const struct zapi_route *route),
	    (instance, route));

static int on_router_id(ZAPI_CALLBACK_ARGS)
{
	struct prefix id;

	if (zebra_router_id_update_read(zclient->ibuf, &id) == 0 && id.family == AF_INET)
		hook_call(antd_router_id_changed, vrf_id, id.u.prefix4);
	return 0;
}

static int on_address(ZAPI_CALLBACK_ARGS)
{
	struct connected *connected = zebra_interface_address_read(cmd, zclient->ibuf, vrf_id);

	if (!connected)
		return 0;
	hook_call(antd_address_changed, connected->ifp);
	if (cmd == ZEBRA_INTERFACE_ADDRESS_DELETE)
		connected_free(&connected);
	return 0;
}

static int on_redistributed(ZAPI_CALLBACK_ARGS)
{
	struct antd_instance *instance = antd_instance_running(vrf_id);
	struct zapi_route route;

	if (!instance || zapi_route_decode(zclient->ibuf, &route) < 0 ||
	    CHECK_FLAG(route.message, ZAPI_MESSAGE_SRCPFX))
		return 0;
	/* zebra reports the default route whoever owns it, and then the next hops of them all. */
	if (route.type == ZEBRA_ROUTE_SYSTEM)
		hook_call(antd_default_hops, instance, &route);
	else if (cmd == ZEBRA_REDISTRIBUTE_ROUTE_ADD && route.type != ZEBRA_ROUTE_ANT)
		antd_origins_learn(instance, &route);
	else
		antd_origins_forget(instance, &route.prefix);
	return 0;
}

static int on_group_news(ZAPI_CALLBACK_ARGS)
{
	enum zapi_nhg_notify_owner news;
	uint32_t id, merge;

	if (!zapi_nhg_notify_decode(zclient->ibuf, &id, &news))
		return 0;
	if (news == ZAPI_NHG_INSTALLED || news == ZAPI_NHG_FAIL_INSTALL)
		antd_groups_answered(id, news == ZAPI_NHG_INSTALLED);
	else if (news == ZAPI_NHG_MERGED && stream_getl2(zclient->ibuf, &merge))
		antd_merge_add(merge, id);
	else if (news == ZAPI_NHG_UNMERGED && stream_getl2(zclient->ibuf, &merge))
		antd_merge_forget(merge);
	return 0;
}

static int on_route_news(ZAPI_CALLBACK_ARGS)
{
	struct antd_instance *instance = antd_instance_running(vrf_id);
	enum zapi_route_notify_owner news;
	struct prefix prefix = {};
	uint32_t table;

	if (!instance ||
	    !zapi_route_notify_decode(zclient->ibuf, &prefix, &table, &news, NULL, NULL))
		return 0;
	antd_flush_route_answered(instance, &prefix);
	if (news == ZAPI_ROUTE_FAIL_INSTALL)
		antd_retry_route(instance, &prefix);
	else if (news == ZAPI_ROUTE_INSTALLED || news == ZAPI_ROUTE_BETTER_ADMIN_WON)
		antd_rivals_note(instance, &prefix, news == ZAPI_ROUTE_BETTER_ADMIN_WON);
	return 0;
}

void antd_zebra_register_vrf(const struct vrf *vrf)
{
	if (!antd_zclient || !antd_zebra_is_connected())
		return;
	zclient_send_reg_requests(antd_zclient, vrf->vrf_id);
	bfd_client_sendmsg(antd_zclient, ZEBRA_BFD_CLIENT_REGISTER, vrf->vrf_id);
}

static void on_connected(struct zclient *zclient)
{
	struct antd_instance *instance;
	struct vrf *vrf;

	antd_merges_forget();
	zebra_route_notify_send(ZEBRA_ROUTE_NOTIFY_REQUEST, zclient, true);
	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id)
		if (vrf_is_enabled(vrf))
			antd_zebra_register_vrf(vrf);

	frr_each (antd_instances, &antd_instances, instance) {
		if (!instance->engine)
			continue;
		antd_origins_relearn(instance);
		antd_repair_everything(instance);
		antd_routes_resend(instance);
	}
}

static zclient_handler *const handlers[] = {
	[ZEBRA_ROUTER_ID_UPDATE] = on_router_id,
	[ZEBRA_INTERFACE_ADDRESS_ADD] = on_address,
	[ZEBRA_INTERFACE_ADDRESS_DELETE] = on_address,
	[ZEBRA_REDISTRIBUTE_ROUTE_ADD] = on_redistributed,
	[ZEBRA_REDISTRIBUTE_ROUTE_DEL] = on_redistributed,
	[ZEBRA_NHG_NOTIFY_OWNER] = on_group_news,
	[ZEBRA_ROUTE_NOTIFY_OWNER] = on_route_news,
};

void antd_zebra_init(void)
{
	static const struct zclient_options options = {
		.options = ZAPI_CLIENT_NO_HOLD | ZAPI_CLIENT_ALL_INSTANCES |
			   ZAPI_CLIENT_DYNAMIC_NHGS | ZAPI_CLIENT_DEFAULT_HOPS,
	};

	antd_zclient = zclient_new(master, &options, handlers, array_size(handlers));
	zclient_init(antd_zclient, ZEBRA_ROUTE_ANT, 0, &antd_privs);
	antd_zclient->zebra_connected = on_connected;
	bfd_protocol_integration_init(antd_zclient, master);
}

void antd_zebra_terminate(void)
{
	zclient_stop(antd_zclient);
	zclient_free(antd_zclient);
	antd_merges_forget();
}
