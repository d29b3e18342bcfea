// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>

#include "lib/command.h"
#include "lib/libfrr.h"

#include "antd/daemon/core/errors.h"
#include "antd/daemon/core/instance.h"
#include "antd/daemon/graceful.h"
#include "antd/daemon/zebra/client.h"
#include "antd/daemon/zebra/restart.h"

#include "antd/daemon/graceful_clippy.c" /* NOLINT(bugprone-suspicious-include) */

#define POLL_MS 5
/*
 * The wait must allow for a neighbour that has fallen silent. This router gives it up after one
 * hold time, and must then allow another for the neighbour to do the same (rule F5).
 */
#define PATIENCE_HOLD_TIMES 2
#define PATIENCE (15 * ANT_SECOND)
#define PATIENCE_AFTER_SIGNAL (2 * ANT_SECOND)
/*
 * zebra notes the age of a route in whole seconds, and does not count one from the second of the
 * exit as stale. So the exit waits until that second has passed.
 */
#define EXIT_DELAY_MS 1100

static struct event *t_poll, *t_exit;
static uint32_t grace_period;
static ant_time_t give_up_at;
static bool signalled;

static void announce(bool announced)
{
	struct antd_instance *instance;

	frr_each (antd_instances, &antd_instances, instance) {
		if (!instance->engine)
			continue;
		ant_engine_announce_restart(instance->engine, announced, antd_now());
		antd_instance_schedule(instance);
	}
}

static const char *find_hindrance(void)
{
	struct antd_instance *instance;

	frr_each (antd_instances, &antd_instances, instance)
		if (instance->engine && !ant_engine_may_keep_routes(instance->engine))
			return "routers that forward through this one have not answered";
	return antd_restart_objection();
}

/* Otherwise watchfrr takes the exit for a crash, and its back-off can outlast the grace period. */
static void ask_watchfrr_for_restart(void)
{
	char path[PATH_MAX];
	int fd;

	snprintfrr(path, sizeof(path), "%s/antd.restart", frr_runstatedir);
	fd = open(path, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
	if (fd >= 0)
		close(fd);
	else
		flog_warn(EC_ANT_RESTART, "Cannot write %s: %m", path);
}

static void on_exit_due(struct event *event)
{
	zlog_notice("Exiting for a graceful restart");
	raise(SIGTERM);
}

static void on_poll(struct event *event)
{
	const char *hindrance;

	/* The restart is announced at each poll, since an engine may have started meanwhile. */
	announce(true);
	hindrance = find_hindrance();
	if (!hindrance) {
		antd_restart_suspend(grace_period);
		ask_watchfrr_for_restart();
		event_add_timer_msec(master, on_exit_due, NULL, EXIT_DELAY_MS, &t_exit);
	} else if (antd_now() < give_up_at) {
		event_add_timer_msec(master, on_poll, NULL, POLL_MS, &t_poll);
	} else {
		flog_warn(EC_ANT_RESTART, "No graceful restart: %s", hindrance);
		announce(false);
		if (signalled)
			raise(SIGTERM);
	}
}

bool antd_graceful_defers_exit(void)
{
	if (!t_poll)
		return false;
	signalled = true;
	give_up_at = ant_sooner(give_up_at, antd_now() + PATIENCE_AFTER_SIGNAL);
	return true;
}

static ant_time_t longest_hold_time(void)
{
	struct antd_instance *instance;
	ant_time_t longest = 0;

	frr_each (antd_instances, &antd_instances, instance)
		if (instance->engine)
			longest = MAX(longest, ant_hold_time(instance->engine));
	return longest;
}

/* clang-format off */
DEFPY(graceful_restart_ant, graceful_restart_ant_cmd,
      "graceful-restart ant-routing [grace-period (5-1800)$grace]",
      "Graceful Restart commands\n"
      "Make antd exit and leave forwarding in place for its next run\n"
      "How long zebra and the neighbors wait for it\n"
      "Seconds (default 60)\n")
/* clang-format on */
{
	const char *objection = antd_restart_objection();

	if (objection) {
		vty_out(vty, "%% No graceful restart: %s\n", objection);
		/* After a mere CMD_WARNING, vtysh would tell a script that all went well. */
		return CMD_WARNING_CONFIG_FAILED;
	}
	grace_period = grace ? grace : ANTD_DEFAULT_GRACE;
	if (!t_poll) {
		give_up_at = antd_now() + PATIENCE + PATIENCE_HOLD_TIMES * longest_hold_time();
		on_poll(NULL);
	}
	return CMD_SUCCESS;
}

void antd_graceful_init(void)
{
	install_element(ENABLE_NODE, &graceful_restart_ant_cmd);
}
