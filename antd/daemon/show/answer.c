// SPDX-License-Identifier: GPL-2.0-or-later
#include <zebra.h>

/*
 * A child process prints the answer. Its memory is a snapshot of one instant, which it may take as
 * long to format and to write as it likes. Meanwhile the command is pending, as mgmtd's are.
 */
#include <fcntl.h>
#include <poll.h>
#include <sys/syscall.h>
#include <signal.h>
#include <sys/wait.h>

#include "lib/buffer.h"
#include "lib/command.h"

#include "antd/daemon/core/compat.h"
#include "antd/daemon/show/answer.h"

DEFINE_MTYPE_STATIC(ANTD, ANSWER, "Ant routing pending answer");

/* So many rows are printed in a few milliseconds. */
#define FEW_ROWS 500
#define READY_POLL_MS 2

PREDECL_DLIST(answers);

struct answer {
	struct answers_item item;
	struct antd_query query;
	char *vrf_name;
	/* NULL for a telnet session, which cannot wait: its answer follows the prompt. */
	struct vty *waiting;
	struct vty output; /* for the child */
	pid_t child;
	int lifeline; /* a pipe that closes when the child exits */
	struct event *t_next;
};

DECLARE_DLIST(answers, struct answer, item);
static struct answers_head answers = INIT_DLIST(answers);

static void answer_free(struct answer *answer)
{
	answers_del(&answers, answer);
	event_cancel(&answer->t_next);
	if (answer->child > 0)
		close(answer->lifeline);
	close(answer->output.wfd);
	vty_set_include(&answer->output, NULL);
	XFREE(MTYPE_ANSWER, answer->vrf_name);
	XFREE(MTYPE_ANSWER, answer);
}

static void finish(struct answer *answer, const char *trouble)
{
	struct vty *vty = answer->waiting;

	answer_free(answer);
	if (!vty)
		return;
	if (trouble)
		vty_out(vty, "%% No answer: %s\n", trouble);
	antd_vty_resume(vty, trouble ? CMD_WARNING : CMD_SUCCESS);
}

/* A slow reader must not keep the daemon's sockets open after it has gone. */
static void keep_only(unsigned int a, unsigned int b)
{
	syscall(SYS_close_range, STDERR_FILENO + 1, MIN(a, b) - 1, 0);
	syscall(SYS_close_range, MIN(a, b) + 1, MAX(a, b) - 1, 0);
	syscall(SYS_close_range, MAX(a, b) + 1, UINT_MAX, 0);
}

static _Noreturn void print_in_child(struct answer *answer, struct antd_instance *instance,
				     int lifeline)
{
	struct vty *vty = &answer->output;

	signal(SIGTERM, SIG_DFL);
	signal(SIGINT, SIG_DFL);
	keep_only(vty->wfd, lifeline);

	vty->obuf = buffer_new(0);
	vty->lbuf = buffer_new(0);
	/* vty_out() would leave an early flush to the event loop. */
	antd_vty_flush_threshold(vty) = INT_MAX;
	if (!answer->waiting)
		vty_out(vty, "\n");
	answer->query.print(vty, instance, &answer->query);
	while (buffer_flush_available(vty->obuf, vty->wfd) == BUFFER_PENDING)
		poll(&(struct pollfd){ .fd = vty->wfd, .events = POLLOUT }, 1, -1);
	_exit(0);
}

static void on_child_exit(struct event *event)
{
	struct answer *answer = EVENT_ARG(event);
	int status = 0;

	waitpid(answer->child, &status, 0);
	finish(answer, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : NULL);
}

/* False, with errno set, on failure. */
static bool start_child(struct answer *answer, struct antd_instance *instance)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) < 0)
		return false;
	answer->child = fork();
	if (answer->child == 0)
		print_in_child(answer, instance, ends[1]);
	close(ends[1]);
	if (answer->child < 0) {
		close(ends[0]);
		return false;
	}
	answer->lifeline = ends[0];
	event_add_read(master, on_child_exit, answer, answer->lifeline, &answer->t_next);
	return true;
}

static void on_start(struct event *event)
{
	struct answer *answer = EVENT_ARG(event);
	struct antd_instance *instance = antd_instance_find(answer->vrf_name);

	if (!instance || !instance->engine)
		finish(answer, "ant-routing has stopped");
	else if (answer->query.is_ready && !answer->query.is_ready(instance, &answer->query))
		event_add_timer_msec(master, on_start, answer, READY_POLL_MS, &answer->t_next);
	else if (!start_child(answer, instance))
		finish(answer, safe_strerror(errno));
}

static bool is_small(const struct ant_engine *engine)
{
	return ant_prefix_table_count(&engine->prefixes->table) +
		       darr_len(engine->dests) * ant_neighbor_count(engine) <=
	       FEW_ROWS;
}

int antd_answer(struct vty *vty, struct antd_instance *instance, const struct antd_query *query)
{
	struct answer *answer;
	int fd;

	if (!query->is_ready && is_small(instance->engine)) {
		query->print(vty, instance, query);
		return CMD_SUCCESS;
	}
	fd = fcntl(vty->wfd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	if (fd < 0) {
		vty_out(vty, "%% No answer: %m\n");
		return CMD_WARNING;
	}

	answer = XCALLOC(MTYPE_ANSWER, sizeof(*answer));
	answer->query = *query;
	answer->vrf_name = XSTRDUP(MTYPE_ANSWER, instance->vrf_name);
	answer->output.type = vty->type;
	answer->output.wfd = fd;
	/*
	 * The answer takes over the filter of `| include`, which the vty would drop as soon as the
	 * command's function returns.
	 */
	answer->output.filter = vty->filter;
	answer->output.include = vty->include;
	vty->filter = false;

	if (vty->type == VTY_SHELL_SERV) {
		answer->waiting = vty;
		vty->mgmt_req_pending_cmd = "show ant-routing";
	}
	answers_add_tail(&answers, answer);
	event_add_timer_msec(master, on_start, answer, 0, &answer->t_next);
	return CMD_SUCCESS;
}

void antd_answers_terminate(void)
{
	struct answer *answer;

	while ((answer = answers_first(&answers))) {
		if (answer->child > 0)
			kill(answer->child, SIGKILL);
		answer_free(answer);
	}
}
