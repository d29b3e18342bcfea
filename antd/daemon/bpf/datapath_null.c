// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * This replaces datapath.c in a build without BPF. No datapath is ever made then, so the functions
 * that take one are never called.
 */
#include <zebra.h>

#include "antd/daemon/bpf/datapath.h"

void antd_datapath_start(struct antd_instance *instance)
{
	strlcpy(instance->datapath_failure,
		"antd was built without BPF, which needs clang and libbpf",
		sizeof(instance->datapath_failure));
}

void antd_datapath_stop(struct antd_instance *instance, bool stay)
{
}

void antd_datapath_attach(struct antd_datapath *datapath, const struct interface *ifp)
{
}

void antd_datapath_detach(struct antd_datapath *datapath, ifindex_t ifindex)
{
}

void antd_datapath_sweep(struct antd_datapath *datapath)
{
}

bool antd_datapath_is_on(const struct antd_datapath *datapath, ifindex_t ifindex)
{
	return false;
}

bool antd_datapath_is_awaited(const struct antd_datapath *datapath, ifindex_t ifindex)
{
	return false;
}

bool antd_datapath_is_attached(const struct antd_interface *link)
{
	return false;
}

const char *antd_datapath_failure_on(const struct antd_instance *instance, ifindex_t ifindex)
{
	return instance->datapath_failure;
}

bool antd_map_get(const struct antd_datapath *datapath, const char *map, const void *key,
		  void *value)
{
	return false;
}

bool antd_map_next(const struct antd_datapath *datapath, const char *map, const void *key,
		   void *next)
{
	return false;
}

bool antd_map_set(const struct antd_datapath *datapath, const char *map, const void *key,
		  const void *value)
{
	return false;
}

int antd_datapath_cpus(const struct antd_datapath *datapath)
{
	return 1;
}

void antd_datapath_set_sampling(struct antd_datapath *datapath, uint32_t ratio, uint32_t surge)
{
}

struct antd_ring *antd_ring_open(const struct antd_datapath *datapath, const char *map,
				 int (*take)(void *arg, void *record, size_t size), void *arg)
{
	return NULL;
}

void antd_ring_close(struct antd_ring *ring)
{
}

void antd_ring_read(struct antd_ring *ring)
{
}

int antd_ring_fd(const struct antd_ring *ring)
{
	return -1;
}
