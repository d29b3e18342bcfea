// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics over the latest values. */
#include <zebra.h>

#include "antd/engine/algorithm/antnet.h"

void ant_window_add(struct ant_window *window, double value, uint32_t size)
{
	if (darr_len(window->values) > size)
		darr_reset(window->values);
	if (darr_len(window->values) < size)
		darr_push(window->values, (float)value);
	else if (size)
		window->values[window->next++ % size] = (float)value;
}

double ant_window_least(const struct ant_window *window)
{
	double least = INFINITY;

	for (size_t i = 0; i < darr_len(window->values); i++)
		least = fmin(least, window->values[i]);
	return least;
}

double ant_window_mean(const struct ant_window *window)
{
	double mean = 0;

	for (size_t i = 0; i < darr_len(window->values); i++)
		mean += (double)window->values[i] / darr_len(window->values);
	return mean;
}

double ant_window_deviation(const struct ant_window *window)
{
	double mean = ant_window_mean(window), variance = 0;

	for (size_t i = 0; i < darr_len(window->values); i++)
		variance += pow(window->values[i] - mean, 2) / darr_len(window->values);
	return sqrt(variance);
}
