// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The engine's state, layer by layer. Callers may read it, for show commands and the like, and
 * never write it.
 */
#ifndef ANT_MODEL_H
#define ANT_MODEL_H

#include "antd/engine/algorithm/model.h"
#include "antd/engine/colony/model.h"
#include "antd/engine/engine.h"
#include "antd/engine/uplink/model.h"

#endif
