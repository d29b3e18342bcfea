// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <fcntl.h>
#include <sys/resource.h>

#include "lib/frr_pthread.h"

#include "antd/daemon/bpf/loader.h"
#include "antd/daemon/bpf/object.h"
#include "antd/daemon/core/antd.h"

DEFINE_MTYPE_STATIC(ANTD, LOADER, "Ant routing BPF loader");

/* Routes come first. The thread still gets a tenth of a processor that another keeps busy. */
#define NICENESS 10

struct antd_loader {
	/* These two belong to the thread, for as long as it runs. */
	struct bpf_object *object;
	int error;

	struct frr_pthread *thread;
	void (*done)(void *arg);
	void *arg;
	struct event *t_done;
};

static void join(struct antd_loader *loader)
{
	if (!loader->thread)
		return;
	frr_pthread_stop(loader->thread, NULL);
	frr_pthread_destroy(loader->thread);
	loader->thread = NULL;
}

static void on_done(struct event *event)
{
	struct antd_loader *loader = EVENT_ARG(event);

	join(loader);
	loader->done(loader->arg);
}

static void on_load(struct event *event)
{
	struct antd_loader *loader = EVENT_ARG(event);

	/* On Linux this lowers the priority of the calling thread alone. */
	setpriority(PRIO_PROCESS, 0, NICENESS);
	if (!antd_object_load(loader->object))
		loader->error = errno;
	event_add_event(master, on_done, loader, 0, &loader->t_done);
}

static bool share_maps(struct bpf_object *object, struct bpf_object *maps)
{
	struct bpf_map *map;

	bpf_object__for_each_map (map, maps)
		if (bpf_map__reuse_fd(bpf_object__find_map_by_name(object, bpf_map__name(map)),
				      bpf_map__fd(map)))
			return false;
	return true;
}

struct antd_loader *antd_loader_new(const uint8_t *image, size_t size, struct bpf_object *maps,
				    void (*done)(void *arg), void *arg)
{
	struct antd_loader *loader = XCALLOC(MTYPE_LOADER, sizeof(*loader));

	*loader = (struct antd_loader){ antd_object_open(image, size), .done = done, .arg = arg };
	if (!loader->object || !share_maps(loader->object, maps)) {
		loader->error = errno;
		event_add_event(master, on_done, loader, 0, &loader->t_done);
		return loader;
	}
	loader->thread = frr_pthread_new(NULL, "BPF loader", "antd_bpf");
	frr_pthread_run(loader->thread, NULL);
	frr_pthread_wait_running(loader->thread);
	event_add_event(loader->thread->master, on_load, loader, 0, NULL);
	return loader;
}

void antd_loader_free(struct antd_loader **loader)
{
	if (!*loader)
		return;
	join(*loader);
	event_cancel(&(*loader)->t_done);
	bpf_object__close((*loader)->object);
	XFREE(MTYPE_LOADER, *loader);
}

int antd_loader_take(const struct antd_loader *loader, const char *name)
{
	int fd;

	if (loader->error)
		return -loader->error;
	fd = bpf_program__fd(bpf_object__find_program_by_name(loader->object, name));
	fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	return fd < 0 ? -errno : fd;
}
