// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <unistd.h>

#include "antd/sim/cli/progress.h"

#define WIDTH 50

void sim_progress(double done)
{
	if (!isatty(STDERR_FILENO))
		return;
	if (done >= 1) {
		fprintf(stderr, "\r%*s\r", WIDTH + 7, "");
		return;
	}
	fputs("\r[", stderr);
	for (int i = 0; i < WIDTH; i++)
		fputc(i < done * WIDTH ? '#' : '.', stderr);
	fprintf(stderr, "] %3.0f%%", 100 * done);
}
