// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/plist.h"
#include "lib/routemap.h"

#include "antd/daemon/core/descriptors.h"
#include "antd/daemon/core/interface.h"
#include "antd/daemon/core/sysctl.h"
#include "antd/daemon/core/warnings.h"
#include "antd/daemon/faults.h"
#include "antd/daemon/health.h"
#include "antd/daemon/net/address.h"
#include "antd/daemon/net/failure.h"
#include "antd/daemon/net/link.h"
#include "antd/daemon/overlap.h"
#include "antd/daemon/sense/counts.h"
#include "antd/daemon/sense/findings.h"
#include "antd/daemon/steer/steer.h"
#include "antd/daemon/trap.h"
#include "antd/daemon/uplink/uplinks.h"
#include "antd/daemon/uplink/warnings.h"
#include "antd/daemon/zebra/capture.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/retry.h"
#include "antd/daemon/zebra/rival.h"

DEFINE_MTYPE_STATIC(ANTD, HEALTH, "Ant routing health");

#define CHECK_SECONDS 10

#define HASH_POLICY_CUSTOM 3
/* The hash fields that antd needs: both addresses, the protocol and both ports. */
#define HASH_FIELDS 0x37
/*
 * The kernel may announce every route at each change of weights. With this many prefixes that costs
 * enough to deserve a warning.
 */
#define MANY_PREFIXES 1000
#define CONFLICT_MEMORY (60 * ANT_SECOND)

struct antd_health {
	ant_time_t id_conflict;			/* when a duplicate router id last showed */
	struct antd_warning *warnings, *states; /* darrs */
	struct event *t_check;
};

static void check_hashing(const struct vrf *vrf, const char *family, json_object *warnings)
{
	long long policy = antd_sysctl_read(vrf, family, "fib_multipath_hash_policy");
	long long fields = antd_sysctl_read(vrf, family, "fib_multipath_hash_fields");

	if (fields < 0 && policy == 0)
		json_array_string_addf(
			warnings,
			"The kernel does not hash on ports, which defeats the weights: sysctl -w net.%s.fib_multipath_hash_policy=1",
			family);
	if (fields >= 0 && (policy != HASH_POLICY_CUSTOM || (fields & HASH_FIELDS) != HASH_FIELDS))
		json_array_string_addf(
			warnings,
			"The kernel's flow hash can defeat the weights: sysctl -w net.%s.fib_multipath_hash_policy=%d net.%s.fib_multipath_hash_fields=%#x",
			family, HASH_POLICY_CUSTOM, family, HASH_FIELDS);
}

static void check_kernel(const struct antd_instance *instance, json_object *warnings)
{
	const struct ant_engine *engine = instance->engine;
	const struct vrf *vrf = instance->vrf;

	/* A router that has only uplinks has no weights that the hash policy could spoil. */
	if (!darr_len(instance->links) && darr_len(engine->uplinks->all))
		return;
	if (!antd_providers_set_hashing(instance, ANT_IPV4))
		check_hashing(vrf, "ipv4", warnings);
	if (ant_prefixes_include(engine, ANT_IPV6) &&
	    !antd_providers_set_hashing(instance, ANT_IPV6))
		check_hashing(vrf, "ipv6", warnings);
	if (antd_sysctl_read(vrf, "ipv4", "fib_multipath_hash_seed") == 0)
		json_array_string_addf(
			warnings,
			"Routers that share a kernel hash alike without a seed each: sysctl -w net.ipv4.fib_multipath_hash_seed=%u",
			engine->options.router_id);

	if (ant_prefix_table_count(&engine->prefixes->table) >= MANY_PREFIXES &&
	    antd_sysctl_read(vrf, "ipv4", "nexthop_compat_mode") == 1)
		json_array_string_add(
			warnings,
			"The kernel announces every route at each change of weights: sysctl -w net.ipv4.nexthop_compat_mode=0");
}

static void check_list(afi_t afi, const char *name, json_object *warnings)
{
	if (name[0] && !prefix_list_lookup(afi, name))
		json_array_string_addf(
			warnings, "Prefix-list %s does not exist, and so denies everything", name);
}

static void check_map(const char *name, json_object *warnings)
{
	if (name[0] && !route_map_lookup_by_name(name))
		json_array_string_addf(
			warnings, "Route-map %s does not exist, and so denies everything", name);
}

static void check_policy(const struct antd_settings *settings, json_object *warnings)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
		check_list(afi, settings->import.filter[afi], warnings);
		check_list(afi, settings->export.filter[afi], warnings);
		check_map(settings->export.default_origin[afi].rule.route_map, warnings);
		for (int type = 0; type < ZEBRA_ROUTE_MAX; type++)
			check_map(settings->export.redistribute[afi][type].route_map, warnings);
	}
}

static void check_interface(const struct antd_interface *link, json_object *warnings)
{
	if (link->settings.enable)
		antd_address_warn(link, warnings);
	if (!link->instance)
		return;
	antd_failure_warn(link, warnings);
	if (link->net->key_trouble)
		json_array_string_addf(warnings, "Interface %s: %s", link->ifp->name,
				       link->net->key_trouble);
}

static void check_descriptors(const struct antd_instance *instance, json_object *warnings)
{
	struct interface *ifp;
	unsigned int waiting = 0;

	FOR_ALL_INTERFACES (instance->vrf, ifp)
		waiting += ((const struct antd_interface *)ifp->info)->lacks_descriptor;
	if (waiting)
		json_array_string_addf(
			warnings,
			"Out of file descriptors, so %u interfaces stay down: raise LimitNOFILE in frr.service above %lu",
			waiting, antd_descriptor_limit());
}

static void check(const struct antd_instance *instance, json_object *warnings, json_object *states)
{
	const struct ant_engine *engine = instance->engine;
	struct interface *ifp;

	if (!antd_zebra_is_connected())
		json_array_string_add(warnings,
				      "zebra is not running, so no route can be installed");
	if (!engine)
		return;

	if (instance->health->id_conflict &&
	    antd_now() - instance->health->id_conflict < CONFLICT_MEMORY)
		json_array_string_add(warnings,
				      "Duplicate router id: give each router its own router-id");
	FOR_ALL_INTERFACES (instance->vrf, ifp)
		check_interface(ifp->info, warnings);
	check_descriptors(instance, warnings);
	if (instance->trap->failure)
		json_array_string_addf(warnings, "On-demand routes need /dev/net/tun: %s",
				       safe_strerror(instance->trap->failure));
	antd_overlap_warn(instance, warnings);
	antd_capture_warn(instance, warnings);
	antd_providers_warn(instance, warnings, states);
	antd_retry_warn(instance, warnings);
	antd_rivals_warn(instance, warnings);
	antd_counts_warn(instance, warnings);
	antd_steer_warn(instance, warnings);
	antd_findings_warn(instance, warnings, states);
	antd_faults_warn(instance, warnings, states);
	check_policy(&instance->settings, warnings);
	check_kernel(instance, warnings);
}

json_object *antd_health_warnings(const struct antd_instance *instance)
{
	json_object *warnings = json_object_new_array();

	check(instance, warnings, warnings);
	return warnings;
}

static void on_check(struct event *event)
{
	struct antd_instance *instance = EVENT_ARG(event);
	json_object *warnings = json_object_new_array(), *states = json_object_new_array();

	check(instance, warnings, states);
	antd_warnings_follow(instance, &instance->health->warnings, warnings, true);
	antd_warnings_follow(instance, &instance->health->states, states, false);
	ant_engine_set_warnings(instance->engine, json_object_array_length(warnings) +
							  json_object_array_length(states));
	json_object_put(warnings);
	json_object_put(states);
	event_add_timer(master, on_check, instance, CHECK_SECONDS, &instance->health->t_check);
}

/* The first check waits for the rest of the configuration. */
void antd_health_start(struct antd_instance *instance)
{
	instance->health = XCALLOC(MTYPE_HEALTH, sizeof(*instance->health));
	event_add_timer(master, on_check, instance, 1, &instance->health->t_check);
}

void antd_health_stop(struct antd_instance *instance)
{
	event_cancel(&instance->health->t_check);
	antd_warnings_free(&instance->health->warnings);
	antd_warnings_free(&instance->health->states);
	XFREE(MTYPE_HEALTH, instance->health);
}

void antd_health_note_duplicate_id(struct antd_instance *instance)
{
	instance->health->id_conflict = antd_now();
}
