// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * lab-wire TAP TAP: the link between two taps, of which neither end can see anything.
 *
 * Each line of input sets the way from the first tap to the second and then the way back, and is
 * answered with "ok". tools/lab/wire.py has its fields. A frame meets random loss, a token bucket
 * with a queue before it, and then a delay. The last settings hold when the input ends, since a
 * network may outlive its maker.
 *
 * The taps offer no offloads, so the kernel cuts merged packets into frames as a network card
 * would.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <math.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <time.h>
#include <unistd.h>

#include "tools/wire/queue.h"

enum setting {
	DELAY,
	LOSS,
	LARGEST,
	RATE,
	BURST,
	LIMIT,
	BY_FLOW,
	JITTER,
	SETTING_COUNT
};

struct direction {
	int from, to;
	double settings[SETTING_COUNT];
	struct queue queue;
	/* When the bucket is out of debt. A late wake-up changes no frame's fate. */
	double free_at;
	struct frames in_flight;
};

static struct direction directions[2];

static double clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static int open_tap(const char *name)
{
	struct ifreq request = { .ifr_flags = IFF_TAP | IFF_NO_PI };
	int fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK);

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	if (fd < 0 || ioctl(fd, TUNSETIFF, &request) < 0)
		err(1, "cannot make the tap %s", name);
	return fd;
}

static void read_settings(void)
{
	char line[512], *next = line;

	if (!fgets(line, sizeof(line), stdin))
		return;
	for (struct direction *way = directions; way < directions + 2; way++) {
		for (size_t i = 0; i < SETTING_COUNT; i++)
			way->settings[i] = strtod(next, &next);
		if (!(way->settings[RATE] > 0))
			errx(1, "the rate must be above 0");
	}
	puts("ok");
	fflush(stdout);
}

static void launch(struct direction *way, struct frame *frame, double now)
{
	way->free_at = fmax(way->free_at, now - way->settings[BURST] / way->settings[RATE]) +
		       (double)frame->length / way->settings[RATE];
	frame->time = now + way->settings[DELAY] + drand48() * way->settings[JITTER];
	STAILQ_INSERT_TAIL(&way->in_flight, frame, next);
}

/* Returns when there is next something to do. */
static double advance(struct direction *way, double now)
{
	struct frame *frame;

	while (way->queue.bytes && way->free_at <= now) {
		frame = queue_take(&way->queue);
		launch(way, frame, fmax(way->free_at, frame->time));
	}
	while ((frame = STAILQ_FIRST(&way->in_flight)) && frame->time <= now) {
		STAILQ_REMOVE_HEAD(&way->in_flight, next);
		write(way->to, frame->data, frame->length); /* fails while that end is down */
		free(frame);
	}
	if (frame)
		return frame->time;
	return way->queue.bytes ? way->free_at + way->settings[DELAY] : INFINITY;
}

static void receive(struct direction *way)
{
	struct frame *frame = malloc(sizeof(*frame));
	ssize_t length = frame ? read(way->from, frame->data, sizeof(frame->data)) : -1;
	double now = clock_now();

	if (length < 0)
		err(1, "cannot read a frame");
	frame->length = length;
	frame->time = now;
	advance(way, now);
	if ((double)length > way->settings[LARGEST] || drand48() < way->settings[LOSS])
		free(frame);
	else if (way->free_at + (double)length / way->settings[RATE] <= now)
		launch(way, frame, now);
	else
		queue_put(&way->queue, frame, way->settings[BY_FLOW] > 0,
			  (size_t)way->settings[LIMIT]);
}

static void await_work(fd_set *readable)
{
	double now = clock_now();
	double due = fmin(advance(&directions[0], now), advance(&directions[1], now));
	struct timespec timeout = { .tv_nsec = (long)(fmin(due - now, 0.5) * 1e9) };

	FD_ZERO(readable);
	if (!feof(stdin))
		FD_SET(STDIN_FILENO, readable);
	FD_SET(directions[0].from, readable);
	FD_SET(directions[1].from, readable);
	if (pselect(directions[1].from + 1, readable, NULL, NULL, &timeout, NULL) < 0)
		err(1, "cannot wait");
}

int main(int argc, char **argv)
{
	fd_set readable;

	if (argc != 3)
		errx(2, "usage: lab-wire TAP TAP");
	for (size_t i = 0; i < 2; i++) {
		directions[i].from = directions[!i].to = open_tap(argv[1 + i]);
		queue_init(&directions[i].queue);
		STAILQ_INIT(&directions[i].in_flight);
	}
	/* On a busy machine the delay holds only at real-time priority. */
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = 3 });
	read_settings();
	if (feof(stdin))
		errx(2, "no settings were given");
	for (;;) {
		await_work(&readable);
		if (FD_ISSET(STDIN_FILENO, &readable))
			read_settings();
		for (size_t i = 0; i < 2; i++)
			if (FD_ISSET(directions[i].from, &readable))
				receive(&directions[i]);
	}
}
