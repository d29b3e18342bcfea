// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/libfrr.h"

#include "antd/daemon/core/sysctl.h"
#include "antd/daemon/uplink/hashing.h"

#define SETTING "fib_multipath_hash_policy"
#define BY_PORTS 1

static const char *const names[] = { [ANT_IPV4] = "ipv4", [ANT_IPV6] = "ipv6" };

static void find_path(char path[PATH_MAX], const struct antd_instance *instance,
		      enum ant_family family)
{
	snprintf(path, PATH_MAX, "%s/antd-%s-%s.hash-policy", frr_runstatedir, instance->vrf_name,
		 names[family]);
}

/*
 * The value is saved as the target of a symbolic link. That is made in one step, so a crash cannot
 * leave half of it.
 */
static bool save(const char *path, long long policy)
{
	char text[32];

	snprintf(text, sizeof(text), "%lld", policy);
	unlink(path);
	return symlink(text, path) == 0;
}

bool antd_hashing_claim(struct antd_instance *instance, enum ant_family family)
{
	long long policy = antd_sysctl_read(instance->vrf, names[family], SETTING);
	char path[PATH_MAX];

	if (policy == BY_PORTS)
		return true;
	find_path(path, instance, family);
	if (policy < 0 || !save(path, policy) ||
	    !antd_sysctl_write(instance->vrf, names[family], SETTING, BY_PORTS))
		return false;
	zlog_notice("Changed net.%s.%s from %lld to %d, to choose among the uplinks", names[family],
		    SETTING, policy, BY_PORTS);
	return true;
}

void antd_hashing_release(struct antd_instance *instance, enum ant_family family)
{
	char path[PATH_MAX], text[32] = "";

	find_path(path, instance, family);
	if (readlink(path, text, sizeof(text) - 1) <= 0)
		return;
	if (antd_sysctl_read(instance->vrf, names[family], SETTING) == BY_PORTS &&
	    antd_sysctl_write(instance->vrf, names[family], SETTING, strtoll(text, NULL, 0)))
		zlog_notice("Put net.%s.%s back to %s", names[family], SETTING, text);
	unlink(path);
}
