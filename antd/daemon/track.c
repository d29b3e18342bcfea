// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "antd/engine/base/units.h"
#include "antd/daemon/core/errors.h"
#include "antd/daemon/net/ping.h"
#include "antd/daemon/track.h"
#include "antd/daemon/zebra/origin.h"
#include "antd/daemon/zebra/queue.h"

DEFINE_MTYPE_STATIC(ANTD, TRACK, "Ant routing uplink tracking");

#define PROBE_MS 250
#define SILENCE (2 * ANT_SECOND)
/* A dead uplink must answer for this long, and twice as long after each relapse. */
#define FIRST_PROBATION (5 * ANT_SECOND)
#define LONGEST_PROBATION (160 * ANT_SECOND)
#define RELAPSE_MEMORY (600 * ANT_SECOND)

struct uplink {
	int family;
	ifindex_t ifindex; /* IFINDEX_INTERNAL while nothing is probed */
	struct antd_ping ping;
	bool dead;
	ant_time_t heard, answering_since; /* the second is 0 during a silence */
	ant_time_t died, probation;
};

struct antd_track {
	struct uplink families[2];
	struct event *t_probe;
};

static bool is_tracked(const struct antd_settings *settings, int family)
{
	for (size_t i = 0; i < settings->tracked_count; i++)
		if (ipaddr_family(&settings->tracked[i]) == family)
			return true;
	return false;
}

static void set_dead(struct antd_instance *instance, struct uplink *uplink, bool dead)
{
	if (uplink->dead == dead)
		return;
	uplink->dead = dead;
	if (dead) {
		bool relapse = uplink->died && antd_now() - uplink->died < RELAPSE_MEMORY;

		uplink->probation = ant_back_off(relapse ? uplink->probation : 0, FIRST_PROBATION,
						 LONGEST_PROBATION);
		uplink->died = antd_now();
	}
	zlog_notice("The %s uplink of VRF %s is %s", family2str(uplink->family), instance->vrf_name,
		    dead ? "silent" : "back");
	antd_routes_set_uplink_dead(instance, uplink->family, dead);
	antd_origins_review_default(instance, uplink->family);
}

static void bind_to(const struct antd_instance *instance, struct uplink *uplink, ifindex_t ifindex)
{
	antd_ping_close(&uplink->ping);
	uplink->ifindex = IFINDEX_INTERNAL;
	uplink->heard = antd_now();
	uplink->answering_since = 0;
	if (!ifindex)
		return;
	if (antd_ping_open(&uplink->ping, instance->vrf->vrf_id, ifindex, uplink->family))
		uplink->ifindex = ifindex;
	else
		antd_warn_limited(EC_ANT_SOCKET, "Cannot track the uplink: %m");
}

static void judge(struct antd_instance *instance, struct uplink *uplink)
{
	ant_time_t now = antd_now();
	struct antd_batch answers;

	/* A batch has space for several rounds of answers, and any one of them will do. */
	antd_socket_receive(uplink->ping.fd, &answers);
	if (answers.count) {
		uplink->heard = now;
		uplink->answering_since = uplink->answering_since ?: now;
		if (now - uplink->answering_since >= uplink->probation)
			set_dead(instance, uplink, false);
	} else if (now - uplink->heard >= SILENCE) {
		uplink->answering_since = 0;
		set_dead(instance, uplink, true);
	}
}

static void probe(struct antd_instance *instance, struct uplink *uplink)
{
	const struct antd_settings *settings = &instance->settings;
	bool tracked = is_tracked(settings, uplink->family);
	ifindex_t ifindex =
		tracked ? antd_origins_uplink(instance, uplink->family) : IFINDEX_INTERNAL;

	if (ifindex != uplink->ifindex)
		bind_to(instance, uplink, ifindex);
	/* Without a default route of its own the router has nothing to withdraw or to go round. */
	if (!uplink->ifindex) {
		set_dead(instance, uplink, false);
		return;
	}
	judge(instance, uplink);
	for (size_t i = 0; i < settings->tracked_count; i++)
		if (ipaddr_family(&settings->tracked[i]) == uplink->family)
			antd_ping_send(&uplink->ping, 0, &settings->tracked[i]);
}

static void on_probe(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);

	probe(instance, &instance->track->families[0]);
	probe(instance, &instance->track->families[1]);
	if (instance->settings.tracked_count)
		event_add_timer_msec(master, on_probe, instance, PROBE_MS,
				     &instance->track->t_probe);
}

void antd_track_review(struct antd_instance *instance)
{
	event_add_event(master, on_probe, instance, 0, &instance->track->t_probe);
}

void antd_track_warn(const struct antd_instance *instance, json_object *warnings)
{
	const struct uplink *families = instance->track->families;

	for (const struct uplink *uplink = families; uplink < families + 2; uplink++)
		if (uplink->dead)
			json_array_string_addf(
				warnings,
				"Interface %s: the tracked %s addresses fell silent, so the default route is withdrawn until they have answered for %d s: mend the uplink, or track addresses that answer pings",
				ifindex2ifname(uplink->ifindex, instance->vrf->vrf_id),
				family2str(uplink->family), (int)(uplink->probation / ANT_SECOND));
}

void antd_track_start(struct antd_instance *instance)
{
	instance->track = XCALLOC(MTYPE_TRACK, sizeof(*instance->track));
	instance->track->families[0].family = AF_INET;
	instance->track->families[1].family = AF_INET6;
	antd_track_review(instance);
}

void antd_track_stop(struct antd_instance *instance)
{
	event_cancel(&instance->track->t_probe);
	antd_ping_close(&instance->track->families[0].ping);
	antd_ping_close(&instance->track->families[1].ping);
	XFREE(MTYPE_TRACK, instance->track);
}
