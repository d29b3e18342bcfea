// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
/* Before lib/vrf.h, which otherwise defines a part of it. */
#include <linux/if_link.h>

#include "lib/hash.h"
#include "lib/libfrr.h"

#include "antd/daemon/bpf/datapath.h"
#include "antd/daemon/bpf/heritage.h"
#include "antd/daemon/bpf/hooks.h"
#include "antd/daemon/bpf/loader.h"
#include "antd/daemon/bpf/object.h"
#include "antd/daemon/bpf/tc.h"
#include "antd/daemon/core/netlink.h"

DEFINE_MTYPE_STATIC(ANTD, DATAPATH, "Ant routing BPF program");

struct antd_datapath {
	struct bpf_object *object; /* only its maps are loaded */
	struct antd_loader *loader;
	int ether_programs[ANTD_DIRECTIONS], ip_programs[ANTD_DIRECTIONS];
	struct antd_hooks *hooks;
	struct antd_bpf_settings settings;
	int cpus;
};

static const uint8_t image[] __attribute__((aligned(8))) = {
#include "antd/daemon/datapath.bpf.inc"
};

/* The same for each run of one FRR in one VRF. An interface keeps its programs when it moves. */
static uint64_t owner_of(const struct antd_instance *instance)
{
	uint64_t namespace = 0;
	socklen_t size = sizeof(namespace);

	if (instance->netlink)
		getsockopt(mnl_socket_get_fd(instance->netlink), SOL_SOCKET, SO_NETNS_COOKIE,
			   &namespace, &size);
	return antd_bpf_mix(antd_bpf_mix(string_hash_make(frr_runstatedir), namespace),
			    string_hash_make(instance->vrf_name));
}

static bool save_settings(const struct antd_datapath *datapath)
{
	return antd_map_set(datapath, "antd_settings", &(uint32_t){ 0 }, &datapath->settings);
}

static void on_programs(void *arg)
{
	struct antd_datapath *datapath = arg;
	const struct antd_loader *loader = datapath->loader;

	datapath->ether_programs[ANTD_INGRESS] = antd_loader_take(loader, "antd_ether_in");
	datapath->ether_programs[ANTD_EGRESS] = antd_loader_take(loader, "antd_ether_out");
	datapath->ip_programs[ANTD_INGRESS] = antd_loader_take(loader, "antd_ip_in");
	datapath->ip_programs[ANTD_EGRESS] = antd_loader_take(loader, "antd_ip_out");
	/* The loader has a second descriptor for each map, and links may be short of them. */
	antd_loader_free(&datapath->loader);
	antd_hooks_begin(datapath->hooks);
}

static void close_programs(const int *programs)
{
	for (int i = 0; i < ANTD_DIRECTIONS; i++)
		if (programs[i] >= 0)
			close(programs[i]);
}

static bool load(struct antd_datapath *datapath, const struct antd_instance *instance)
{
	struct antd_heritage heritage = { owner_of(instance),
					  antd_object_open(image, sizeof(image)) };
	struct bpf_program *program;

	for (int i = 0; i < ANTD_DIRECTIONS; i++)
		datapath->ether_programs[i] = datapath->ip_programs[i] = -EAGAIN;
	datapath->cpus = libbpf_num_possible_cpus();
	datapath->object = heritage.object;
	datapath->settings = (struct antd_bpf_settings){ .owner = heritage.owner, .ratio = 1 };
	if (datapath->cpus <= 0 || !datapath->object)
		return false;
	datapath->hooks = antd_hooks_new(instance->vrf->vrf_id, antd_heritage_claim, &heritage);
	bpf_object__for_each_program (program, datapath->object)
		bpf_program__set_autoload(program, false);
	/* From here on the maps are used without privileges. */
	if (!antd_object_load(datapath->object) || !save_settings(datapath))
		return false;
	datapath->loader =
		antd_loader_new(image, sizeof(image), datapath->object, on_programs, datapath);
	return true;
}

void antd_datapath_start(struct antd_instance *instance)
{
	instance->datapath = XCALLOC(MTYPE_DATAPATH, sizeof(*instance->datapath));
	if (load(instance->datapath, instance))
		return;
	snprintfrr(instance->datapath_failure, sizeof(instance->datapath_failure),
		   "cannot load the BPF program (%m), which needs Linux 5.19 and CAP_SYS_ADMIN");
	antd_datapath_stop(instance, false);
}

void antd_datapath_stop(struct antd_instance *instance, bool stay)
{
	if (!instance->datapath)
		return;
	/*
	 * Detaching takes a while. Without an owner, the programs are not taken over by a run that
	 * starts meanwhile.
	 */
	if (!stay && instance->datapath->object) {
		instance->datapath->settings.owner = 0;
		save_settings(instance->datapath);
	}
	if (instance->datapath->hooks)
		antd_hooks_free(&instance->datapath->hooks, stay);
	antd_loader_free(&instance->datapath->loader);
	close_programs(instance->datapath->ether_programs);
	close_programs(instance->datapath->ip_programs);
	bpf_object__close(instance->datapath->object);
	XFREE(MTYPE_DATAPATH, instance->datapath);
}

void antd_datapath_attach(struct antd_datapath *datapath, const struct interface *ifp)
{
	antd_hooks_add(datapath->hooks, ifp->ifindex,
		       ifp->ll_type == ZEBRA_LLT_ETHER ? datapath->ether_programs
						       : datapath->ip_programs);
}

void antd_datapath_detach(struct antd_datapath *datapath, ifindex_t ifindex)
{
	antd_hooks_remove(datapath->hooks, ifindex);
}

void antd_datapath_sweep(struct antd_datapath *datapath)
{
	antd_hooks_sweep(datapath->hooks);
}

bool antd_datapath_is_on(const struct antd_datapath *datapath, ifindex_t ifindex)
{
	return antd_hooks_are_on(datapath->hooks, ifindex);
}

bool antd_datapath_is_awaited(const struct antd_datapath *datapath, ifindex_t ifindex)
{
	return antd_hooks_are_awaited(datapath->hooks, ifindex);
}

bool antd_datapath_is_attached(const struct antd_interface *link)
{
	const struct antd_datapath *datapath = link->instance->datapath;

	return datapath && antd_hooks_are_on(datapath->hooks, link->link_id);
}

const char *antd_datapath_failure_on(const struct antd_instance *instance, ifindex_t ifindex)
{
	return instance->datapath ? antd_hooks_failure(instance->datapath->hooks, ifindex)
				  : instance->datapath_failure;
}

static int map_fd(const struct antd_datapath *datapath, const char *name)
{
	return bpf_object__find_map_fd_by_name(datapath->object, name);
}

bool antd_map_get(const struct antd_datapath *datapath, const char *map, const void *key,
		  void *value)
{
	return !bpf_map_lookup_elem(map_fd(datapath, map), key, value);
}

bool antd_map_next(const struct antd_datapath *datapath, const char *map, const void *key,
		   void *next)
{
	return !bpf_map_get_next_key(map_fd(datapath, map), key, next);
}

bool antd_map_set(const struct antd_datapath *datapath, const char *map, const void *key,
		  const void *value)
{
	return !(value ? bpf_map_update_elem(map_fd(datapath, map), key, value, BPF_ANY)
		       : bpf_map_delete_elem(map_fd(datapath, map), key));
}

int antd_datapath_cpus(const struct antd_datapath *datapath)
{
	return datapath->cpus;
}

void antd_datapath_set_sampling(struct antd_datapath *datapath, uint32_t ratio, uint32_t surge)
{
	if (ratio == datapath->settings.ratio && surge == datapath->settings.surge)
		return;
	datapath->settings.ratio = ratio;
	datapath->settings.surge = surge;
	save_settings(datapath);
}

/* An antd_ring is libbpf's ring_buffer, under a name that needs no libbpf. */
struct antd_ring *antd_ring_open(const struct antd_datapath *datapath, const char *map,
				 int (*take)(void *arg, void *record, size_t size), void *arg)
{
	return (struct antd_ring *)ring_buffer__new(map_fd(datapath, map), take, arg, NULL);
}

void antd_ring_close(struct antd_ring *ring)
{
	ring_buffer__free((struct ring_buffer *)ring);
}

void antd_ring_read(struct antd_ring *ring)
{
	ring_buffer__consume((struct ring_buffer *)ring);
}

int antd_ring_fd(const struct antd_ring *ring)
{
	return ring_buffer__epoll_fd((const struct ring_buffer *)ring);
}
