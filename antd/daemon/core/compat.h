// SPDX-License-Identifier: GPL-2.0-or-later
/* What differs between the releases of FRR that antd is built with. */
#ifndef ANTD_DAEMON_CORE_COMPAT_H
#define ANTD_DAEMON_CORE_COMPAT_H

#include "lib/json.h"
#include "lib/mgmt_be_client.h"
#include "lib/vty.h"

/* NULL if there is no such member. 10.7 forbids json_object_object_get(). */
static inline json_object *antd_json_get(const json_object *object, const char *key)
{
	json_object *member = NULL;

	json_object_object_get_ex(object, key, &member);
	return member;
}

#ifdef MGMTD_KNOWS_XPATHS /* 10.3 */

#define antd_vty_flush_threshold(vty) ((vty)->buf_size_intermediate)
#define antd_vty_resume vty_mgmt_resume_response

static inline struct mgmt_be_client *antd_mgmt_connect(struct event_loop *loop)
{
	return mgmt_be_client_create("antd", NULL, 0, loop);
}

#else

#define antd_vty_flush_threshold(vty) ((vty)->vty_buf_threshold)

static inline void antd_vty_resume(struct vty *vty, int status)
{
	vty->mgmt_req_pending_cmd = NULL;
	vty_resume_response(vty, status);
}

static inline struct mgmt_be_client *antd_mgmt_connect(struct event_loop *loop)
{
	static const char *const config[] = {
		"/frr-antd:antd",	"/frr-filter:lib",
		"/frr-host:host",	"/frr-interface:lib/interface",
		"/frr-logging:logging", "/frr-route-map:lib",
		"/frr-vrf:lib",		"/ietf-key-chain:key-chains",
	};
	static const char *const state[] = { "/frr-antd:antd", "/frr-backend:clients" };
	static const char *const rpcs[] = { "/frr-antd", "/frr-logging" };
	static struct mgmt_be_client_cbs paths = {
		.config_xpaths = config,
		.nconfig_xpaths = array_size(config),
		.oper_xpaths = state,
		.noper_xpaths = array_size(state),
		.rpc_xpaths = rpcs,
		.nrpc_xpaths = array_size(rpcs),
	};

	return mgmt_be_client_create("antd", &paths, 0, loop);
}

#endif

#endif
