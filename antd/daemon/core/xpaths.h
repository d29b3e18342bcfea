// SPDX-License-Identifier: GPL-2.0-or-later
/* Where frr-antd.yang keeps the configuration. */
#ifndef ANTD_DAEMON_CORE_XPATHS_H
#define ANTD_DAEMON_CORE_XPATHS_H

#define ANTD_XPATH "/frr-antd:antd"
#define ANTD_INSTANCE_XPATH ANTD_XPATH "/instance"
#define ANTD_INTERFACE_XPATH "/frr-interface:lib/interface/frr-antd:ant-routing"

#endif
