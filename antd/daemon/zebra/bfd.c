// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/bfd.h"

#include "antd/daemon/core/interface.h"
#include "antd/daemon/zebra/bfd.h"

DEFINE_MTYPE_STATIC(ANTD, BFD, "Ant routing BFD");
DEFINE_MTYPE_STATIC(ANTD, BFD_SESSION, "Ant routing BFD session");

struct antd_bfd {
	struct antd_bfd_session **sessions; /* darr */
	struct event *t_update;
};

struct antd_bfd_session {
	struct antd_interface *link;
	uint32_t router_id;
	struct bfd_session_params *params;
};

static const struct ant_neighbor *neighbor_of(const struct antd_bfd_session *session)
{
	ant_each_neighbor (session->link->instance->engine, neighbor)
		if (neighbor->link->id == session->link->link_id &&
		    neighbor->router_id == session->router_id)
			return neighbor;
	return NULL;
}

static struct antd_bfd_session *session_find(const struct antd_interface *link, uint32_t router_id)
{
	struct antd_bfd_session **session;

	darr_foreach_p (link->bfd->sessions, session)
		if ((*session)->router_id == router_id)
			return *session;
	return NULL;
}

static void on_change(struct bfd_session_params *params, const struct bfd_session_status *status,
		      void *arg)
{
	struct antd_bfd_session *session = arg;
	struct antd_instance *instance = session->link->instance;
	const struct ant_neighbor *neighbor = neighbor_of(session);

	if (status->state != BSS_DOWN || status->previous_state != BSS_UP)
		return;
	if (!neighbor || ant_neighbor_is_restarting(neighbor))
		return;
	ant_engine_neighbor_lost(instance->engine, session->link->link_id, session->router_id,
				 antd_now());
	antd_instance_schedule(instance);
}

static void session_update(struct antd_interface *link, const struct ant_neighbor *neighbor)
{
	struct antd_bfd_session *session = session_find(link, neighbor->router_id);
	const char *profile = link->settings.bfd_profile;

	if (!session) {
		session = XCALLOC(MTYPE_BFD_SESSION, sizeof(*session));
		session->link = link;
		session->router_id = neighbor->router_id;
		session->params = bfd_sess_new(on_change, session);
		darr_push(link->bfd->sessions, session);
	}

	if (IS_IPADDR_V4(&neighbor->address))
		bfd_sess_set_ipv4_addrs(session->params, NULL, &neighbor->address.ipaddr_v4);
	else
		bfd_sess_set_ipv6_addrs(session->params, &link->config.source.ipaddr_v6,
					&neighbor->address.ipaddr_v6);
	bfd_sess_set_interface(session->params, link->ifp->name);
	bfd_sess_set_vrf(session->params, link->instance->vrf->vrf_id);
	bfd_sess_set_profile(session->params, profile[0] ? profile : NULL);
	bfd_sess_install(session->params);
}

static void session_remove(struct antd_interface *link, int index)
{
	bfd_sess_free(&link->bfd->sessions[index]->params);
	XFREE(MTYPE_BFD_SESSION, link->bfd->sessions[index]);
	darr_remove(link->bfd->sessions, index);
}

static void on_update(struct event *event)
{
	struct antd_interface *link = EVENT_ARG(event);

	for (int i = darr_lasti(link->bfd->sessions); i >= 0; i--)
		if (!link->settings.bfd || !neighbor_of(link->bfd->sessions[i]))
			session_remove(link, i);
	if (!link->settings.bfd)
		return;

	ant_each_neighbor (link->instance->engine, neighbor)
		if (neighbor->link->id == link->link_id)
			session_update(link, neighbor);
}

void antd_bfd_start(struct antd_interface *link)
{
	link->bfd = XCALLOC(MTYPE_BFD, sizeof(*link->bfd));
}

void antd_bfd_review(struct antd_interface *link)
{
	event_add_event(master, on_update, link, 0, &link->bfd->t_update);
}

void antd_bfd_stop(struct antd_interface *link)
{
	event_cancel(&link->bfd->t_update);
	while (darr_len(link->bfd->sessions))
		session_remove(link, darr_lasti(link->bfd->sessions));
	darr_free(link->bfd->sessions);
	XFREE(MTYPE_BFD, link->bfd);
}

const char *antd_bfd_state(const struct antd_interface *link, const struct ant_neighbor *neighbor)
{
	const struct antd_bfd_session *session = session_find(link, neighbor->router_id);

	if (!session)
		return NULL;
	return bfd_sess_status(session->params) == BSS_UP ? "up" : "down";
}
