// SPDX-License-Identifier: GPL-2.0-or-later
/* Errors that travel up to the command line, and warnings that do not stop a run. */
#ifndef ANTD_SIM_BASE_ERROR_H
#define ANTD_SIM_BASE_ERROR_H

#include <stdbool.h>

struct sim_error {
	char text[1024];
};

void sim_error_set(struct sim_error *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Puts "context: " before the message. */
void sim_error_wrap(struct sim_error *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Both are false, so that a function can end with "return sim_fail(...)". */
#define sim_fail(...) (sim_error_set(__VA_ARGS__), false)
#define sim_fail_in(...) (sim_error_wrap(__VA_ARGS__), false)

void sim_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
