// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"
#include "lib/vrf.h"

#include "antd/daemon/bpf/hooks.h"
#include "antd/daemon/bpf/tc.h"
#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/chore.h"

DEFINE_MTYPE_STATIC(ANTD, HOOKS, "Ant routing BPF hooks");

PREDECL_RBTREE_UNIQ(hooked);

enum fate {
	INHERITED,
	WANTED,
	/* In the last two states the entry has left the tree, and its last chore frees it. */
	UNWANTED,
	BEQUEATHED
};

struct hooked {
	struct hooked_item item;
	struct antd_tc tc;
	enum fate fate;
	const int *programs;
	/* How many chores are due. They alternate between ingress and egress. */
	unsigned int chores;
	bool is_on, was_inherited;
	char failure[160];
};

static int hooked_compare(const struct hooked *a, const struct hooked *b)
{
	return numcmp(a->tc.ifindex, b->tc.ifindex);
}

DECLARE_RBTREE_UNIQ(hooked, struct hooked, item, hooked_compare);

struct antd_hooks {
	vrf_id_t vrf_id;
	bool has_begun;
	struct hooked_head interfaces;
};

static const struct hooked *find(const struct antd_hooks *hooks, ifindex_t ifindex)
{
	return hooked_const_find(&hooks->interfaces, &(struct hooked){ .tc.ifindex = ifindex });
}

static struct hooked *get(struct antd_hooks *hooks, ifindex_t ifindex)
{
	struct hooked *hooked = (struct hooked *)find(hooks, ifindex);

	if (hooked)
		return hooked;
	hooked = XCALLOC(MTYPE_HOOKS, sizeof(*hooked));
	hooked->tc = (struct antd_tc){ hooks->vrf_id, ifindex };
	hooked_add(&hooks->interfaces, hooked);
	return hooked;
}

static void attach(struct hooked *hooked, enum antd_direction direction)
{
	int program = hooked->programs[direction];
	const char *trouble = program < 0 ? safe_strerror(-program)
					  : antd_tc_attach(&hooked->tc, direction, program);

	if (direction == ANTD_INGRESS)
		hooked->failure[0] = '\0';
	if (trouble)
		snprintf(hooked->failure, sizeof(hooked->failure), "cannot %s the BPF program: %s",
			 program < 0 ? "load" : "attach", trouble);
	/* An earlier run's program must not go on steering by maps that nobody keeps. */
	if (program < 0)
		antd_tc_detach(&hooked->tc, direction);
	if (direction == ANTD_EGRESS)
		hooked->is_on = !hooked->failure[0];
}

static void perform(void *arg)
{
	struct hooked *hooked = arg;
	enum antd_direction direction = hooked->chores-- % ANTD_DIRECTIONS;

	if (hooked->fate == WANTED)
		attach(hooked, direction);
	else if (hooked->fate == UNWANTED)
		antd_tc_detach(&hooked->tc, direction);
	if (hooked->fate >= UNWANTED && !hooked->chores)
		XFREE(MTYPE_HOOKS, hooked);
}

static void settle(struct antd_hooks *hooks, struct hooked *hooked, enum fate fate)
{
	hooked->fate = fate;
	if (fate >= UNWANTED)
		hooked_del(&hooks->interfaces, hooked);
	for (int i = 0; i < ANTD_DIRECTIONS; i++) {
		hooked->chores++;
		antd_chore_add(perform, hooked);
	}
}

/* zebra may not have told of the interfaces yet. */
static struct if_nameindex *list_interfaces(vrf_id_t vrf_id)
{
	struct if_nameindex *all = NULL;

	frr_with_privs (&antd_privs) {
		vrf_switch_to_netns(vrf_id);
		all = if_nameindex();
		vrf_switchback_to_initial();
	}
	return all;
}

struct antd_hooks *antd_hooks_new(vrf_id_t vrf_id, bool (*is_own)(int program, void *arg),
				  void *arg)
{
	struct antd_hooks *hooks = XCALLOC(MTYPE_HOOKS, sizeof(*hooks));
	struct if_nameindex *all = list_interfaces(vrf_id);

	hooks->vrf_id = vrf_id;
	hooked_init(&hooks->interfaces);
	for (const struct if_nameindex *each = all; each && each->if_index; each++) {
		int program =
			antd_tc_find(&(struct antd_tc){ vrf_id, each->if_index }, ANTD_EGRESS);

		if (program < 0)
			continue;
		if (is_own(program, arg)) {
			struct hooked *hooked = get(hooks, each->if_index);

			hooked->tc.owns_qdisc = hooked->was_inherited = true;
		}
		close(program);
	}
	if (all)
		if_freenameindex(all);
	return hooks;
}

void antd_hooks_free(struct antd_hooks **hooks, bool stay)
{
	struct hooked *hooked;

	while ((hooked = hooked_first(&(*hooks)->interfaces)))
		settle(*hooks, hooked, stay ? BEQUEATHED : UNWANTED);
	hooked_fini(&(*hooks)->interfaces);
	XFREE(MTYPE_HOOKS, *hooks);
}

void antd_hooks_add(struct antd_hooks *hooks, ifindex_t ifindex, const int *programs)
{
	struct hooked *hooked = get(hooks, ifindex);

	hooked->programs = programs;
	hooked->fate = WANTED;
	if (hooks->has_begun && !hooked->chores)
		settle(hooks, hooked, WANTED);
}

void antd_hooks_begin(struct antd_hooks *hooks)
{
	struct hooked *hooked;

	hooks->has_begun = true;
	frr_each (hooked, &hooks->interfaces, hooked)
		if (hooked->fate == WANTED)
			settle(hooks, hooked, WANTED);
}

void antd_hooks_remove(struct antd_hooks *hooks, ifindex_t ifindex)
{
	const struct hooked *hooked = find(hooks, ifindex);

	if (hooked && hooked->fate == WANTED)
		settle(hooks, (struct hooked *)hooked, UNWANTED);
}

void antd_hooks_sweep(struct antd_hooks *hooks)
{
	struct hooked *hooked;

	frr_each_safe (hooked, &hooks->interfaces, hooked)
		if (hooked->fate == INHERITED)
			settle(hooks, hooked, UNWANTED);
}

bool antd_hooks_are_on(const struct antd_hooks *hooks, ifindex_t ifindex)
{
	const struct hooked *hooked = find(hooks, ifindex);

	return hooked && hooked->is_on;
}

bool antd_hooks_are_awaited(const struct antd_hooks *hooks, ifindex_t ifindex)
{
	const struct hooked *hooked = find(hooks, ifindex);

	return hooked && !hooked->is_on && !hooked->was_inherited && !hooked->failure[0];
}

const char *antd_hooks_failure(const struct antd_hooks *hooks, ifindex_t ifindex)
{
	const struct hooked *hooked = find(hooks, ifindex);

	return hooked && hooked->failure[0] ? hooked->failure : NULL;
}
