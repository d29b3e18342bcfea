// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include "lib/darr.h"

#include "antd/daemon/core/antd.h"
#include "antd/daemon/core/chore.h"

/* The rest after a chore lasts this many times as long as the chore did. */
#define REST 2
#define REPAIR_TIME (100 * ANT_MS)
/*
 * Repairs postpone chores for at most this long. Otherwise constant failures would keep the BPF
 * program from being attached to a new link.
 */
#define LONGEST_POSTPONEMENT ANT_SECOND

struct chore {
	void (*perform)(void *arg);
	void *arg;
};

static struct chore *chores; /* darr */
static ant_time_t rest_until, postponed_since;
static struct event *t_chore;

static void perform_first(void)
{
	struct chore chore = chores[0];

	darr_remove(chores, 0);
	chore.perform(chore.arg);
}

static void on_chore(struct event *event)
{
	ant_time_t start = antd_now();

	if (start >= rest_until) {
		perform_first();
		postponed_since = 0;
		rest_until = antd_now() + REST * (antd_now() - start);
	}
	if (darr_len(chores))
		event_add_timer_msec(master, on_chore, NULL,
				     (rest_until - ant_sooner(rest_until, antd_now())) / ANT_MS + 1,
				     &t_chore);
}

void antd_chore_add(void (*perform)(void *arg), void *arg)
{
	darr_push(chores, ((struct chore){ perform, arg }));
	event_add_timer_msec(master, on_chore, NULL, 0, &t_chore);
}

void antd_chores_postpone(void)
{
	ant_time_t now = antd_now();

	if (!postponed_since || !darr_len(chores))
		postponed_since = now;
	rest_until =
		MAX(rest_until, MIN(now + REPAIR_TIME, postponed_since + LONGEST_POSTPONEMENT));
}

void antd_chores_finish(void)
{
	while (darr_len(chores))
		perform_first();
	darr_free(chores);
	event_cancel(&t_chore);
}
