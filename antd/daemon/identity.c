// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <sys/random.h>

#include "antd/daemon/core/statefile.h"
#include "antd/daemon/identity.h"

/* 240.0.0.0/4 is reserved, so no router takes such an id from one of its addresses. */
#define MADE_UP 0xf0000000U
/* This limits how often the id changes, or forged packets could keep a router restarting. */
#define LEAST_GAP (60 * ANT_SECOND)

static uint32_t make_up(void)
{
	uint32_t bits;

	while (getrandom(&bits, sizeof(bits), 0) != sizeof(bits))
		assert(errno == EINTR);
	return MADE_UP | bits;
}

uint32_t antd_identity_choose(struct antd_instance *instance, uint32_t zebras)
{
	struct antd_identity *identity = &instance->identity;

	if (instance->settings.router_id) {
		*identity = (struct antd_identity){};
		return instance->settings.router_id;
	}
	/* A running instance does not follow zebra's id, which changes with any address. */
	if (identity->chosen && (instance->engine || identity->chosen >= MADE_UP))
		return identity->chosen;

	identity->chosen = antd_statefile_find(instance->vrf_name, MADE_UP) ?: zebras;
	if (!identity->awaited)
		identity->awaited = antd_now() + ANTD_ID_PATIENCE;
	if (!identity->chosen && antd_now() >= identity->awaited)
		identity->chosen = make_up();
	return identity->chosen;
}

bool antd_identity_conflict(struct antd_instance *instance)
{
	struct antd_identity *identity = &instance->identity;
	char old_path[PATH_MAX], new_path[PATH_MAX];

	if (!identity->chosen || antd_now() < identity->settled_until)
		return false;
	identity->settled_until = antd_now() + LEAST_GAP;

	/* The next run finds its id in the name of the state file. */
	antd_statefile_path(old_path, instance->vrf_name, identity->chosen);
	identity->chosen = make_up();
	antd_statefile_path(new_path, instance->vrf_name, identity->chosen);
	rename(old_path, new_path);
	return true;
}
