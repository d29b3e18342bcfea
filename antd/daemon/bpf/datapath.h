// SPDX-License-Identifier: GPL-2.0-or-later
/* The BPF program and its maps. Each instance has its own, as ifindexes repeat in namespaces. */
#ifndef ANTD_DAEMON_BPF_DATAPATH_H
#define ANTD_DAEMON_BPF_DATAPATH_H

#include "antd/daemon/bpf/maps.h"
#include "antd/daemon/core/interface.h"

/* Sets the instance's `datapath`, or else its `datapath_failure`. */
void antd_datapath_start(struct antd_instance *instance);
/* With `stay`, the programs stay on their links for the next run to take over. */
void antd_datapath_stop(struct antd_instance *instance, bool stay);

/* Both take effect a little later. Attaching again restores a program that someone has removed. */
void antd_datapath_attach(struct antd_datapath *datapath, const struct interface *ifp);
void antd_datapath_detach(struct antd_datapath *datapath, ifindex_t ifindex);
/* Removes the last run's programs from the interfaces that are no longer links. */
void antd_datapath_sweep(struct antd_datapath *datapath);
bool antd_datapath_is_on(const struct antd_datapath *datapath, ifindex_t ifindex);
bool antd_datapath_is_awaited(const struct antd_datapath *datapath, ifindex_t ifindex);
bool antd_datapath_is_attached(const struct antd_interface *link);
/* NULL if the program is on the interface or soon will be, or else why it is not. */
const char *antd_datapath_failure_on(const struct antd_instance *instance, ifindex_t ifindex);

static inline const char *antd_datapath_failure(const struct antd_interface *link)
{
	return antd_datapath_failure_on(link->instance, link->link_id);
}

/* These access a map by its name. With a NULL `key`, the next key is the map's first. */
bool antd_map_get(const struct antd_datapath *datapath, const char *map, const void *key,
		  void *value);
bool antd_map_next(const struct antd_datapath *datapath, const char *map, const void *key,
		   void *next);
/* A NULL `value` deletes. */
bool antd_map_set(const struct antd_datapath *datapath, const char *map, const void *key,
		  const void *value);
/* How many values a map has for each key, if it has one for each processor. */
int antd_datapath_cpus(const struct antd_datapath *datapath);
void antd_datapath_set_sampling(struct antd_datapath *datapath, uint32_t ratio, uint32_t surge);

/* A ring buffer. `take` gets each record, and returns a negative number when it has had enough. */
struct antd_ring;
struct antd_ring *antd_ring_open(const struct antd_datapath *datapath, const char *map,
				 int (*take)(void *arg, void *record, size_t size), void *arg);
void antd_ring_close(struct antd_ring *ring);
void antd_ring_read(struct antd_ring *ring);
/* It is readable while records wait. */
int antd_ring_fd(const struct antd_ring *ring);

#endif
