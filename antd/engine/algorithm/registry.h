// SPDX-License-Identifier: GPL-2.0-or-later
/* The algorithms. The first is the default. */
#ifndef ANT_ALGORITHM_REGISTRY_H
#define ANT_ALGORITHM_REGISTRY_H

#include "antd/engine/base/config.h"

#define ANT_ALGORITHMS(X)                                                                          \
	X(forager)                                                                                 \
	X(antnet)                                                                                  \
	X(antnet_fa)                                                                               \
	X(abira)                                                                                   \
	X(ant_bee)                                                                                 \
	X(asr)                                                                                     \
	X(abc)                                                                                     \
	X(uniform)                                                                                 \
	X(quality)                                                                                 \
	X(sweep)                                                                                   \
	X(beehive)

#define ANT_DECLARE_ALGORITHM(name) extern const struct ant_algorithm ant_##name;
ANT_ALGORITHMS(ANT_DECLARE_ALGORITHM)
/* What a small router runs, whatever is configured. */
extern const struct ant_algorithm ant_relay;

/* NULL past the last index. */
const struct ant_algorithm *ant_algorithm_at(size_t index);
/* The structure that the algorithm's `params` describe. */
const void *ant_params_of(const struct ant_config *config, const struct ant_algorithm *algorithm);

#endif
