# SPDX-License-Identifier: GPL-2.0-or-later
# For `promtool test rules`. Samples are a minute apart, and a check without exp_alerts expects none.
rule_files:
  - ../../tools/exporter/alerts.yml
tests:
  - name: an exporter goes away, and so does a target that is not antd's
    interval: 1m
    input_series:
      - series: 'up{job="j", instance="r1"}'
        values: 1x4 0x20 1x5
      - series: 'antd_up{job="j", instance="r1"}'
        values: 1x4 stale
      - series: 'up{job="node", instance="r1"}'
        values: 0x30
    alert_rule_test:
      - {alertname: AntdExporterDown, eval_time: 6m}
      - alertname: AntdExporterDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, job: j, instance: r1}
            exp_annotations: {summary: "The exporter at r1 cannot be scraped"}
      - {alertname: AntdExporterDown, eval_time: 27m}

  - name: antd restarts once, and then stays away
    interval: 1m
    input_series:
      - series: 'antd_up{job="j", instance="r1"}'
        values: 1 0 1 0 0 0 1
    alert_rule_test:
      - {alertname: AntdDown, eval_time: 1m}
      - alertname: AntdDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {severity: critical, job: j, instance: r1}
            exp_annotations: {summary: "antd does not answer at r1"}
      - {alertname: AntdDown, eval_time: 6m}

  - name: one of two VRFs stops
    interval: 1m
    input_series:
      - series: 'antd_running{job="j", instance="r1", vrf="red"}'
        values: 1 0x3 1
      - series: 'antd_running{job="j", instance="r1", vrf="blue"}'
        values: 1x5
    alert_rule_test:
      - {alertname: AntdNotRouting, eval_time: 2m}
      - alertname: AntdNotRouting
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, job: j, instance: r1, vrf: red}
            exp_annotations: {summary: "antd is not routing in VRF red at r1"}
      - {alertname: AntdNotRouting, eval_time: 5m}

  - name: a warning lasts
    interval: 1m
    input_series:
      - series: 'antd_warnings{job="j", instance="r1", vrf="red"}'
        values: 0 1 2 1x4 0
    alert_rule_test:
      - {alertname: AntdWarning, eval_time: 5m}
      - alertname: AntdWarning
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, vrf: red}
            exp_annotations: {summary: "antd has warnings at r1: see `show ant-routing`"}
      - {alertname: AntdWarning, eval_time: 8m}

  - name: a neighbour vanishes and returns, while another router's antd is down
    interval: 1m
    input_series:
      - series: 'antd_neighbor_up{job="j", instance="r1", vrf="red", interface="eth0", neighbor="10.0.0.2"}'
        values: 1x4 stale _x14 1x5
      - series: 'antd_running{job="j", instance="r1", vrf="red"}'
        values: 1x30
      - series: 'antd_neighbor_up{job="j", instance="r2", vrf="red", interface="eth0", neighbor="10.0.0.2"}'
        values: 1x4 stale
      - series: 'antd_running{job="j", instance="r2", vrf="red"}'
        values: 1x4 stale
    alert_rule_test:
      - {alertname: AntdNeighborDown, eval_time: 6m}
      - alertname: AntdNeighborDown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, vrf: red, interface: eth0, neighbor: 10.0.0.2}
            exp_annotations: {summary: "r1 has lost 10.0.0.2 on eth0"}
      - {alertname: AntdNeighborDown, eval_time: 22m}

  - name: one neighbour is lost, and later one each minute
    interval: 1m
    input_series:
      - series: 'antd_neighbors_lost_total{job="j", instance="r1", vrf="red"}'
        values: 0x4 1x15 2+1x9 11x20
    alert_rule_test:
      - {alertname: AntdNeighborsFlapping, eval_time: 19m}
      - alertname: AntdNeighborsFlapping
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, vrf: red}
            exp_annotations: {summary: "r1 keeps losing neighbours: see `show ant-routing events`"}
      - {alertname: AntdNeighborsFlapping, eval_time: 50m}

  - name: an uplink fails for one family
    interval: 1m
    input_series:
      - series: 'antd_uplink_up{job="j", instance="r1", interface="wan0", family="ipv6"}'
        values: 1 0x3 1
      - series: 'antd_uplink_up{job="j", instance="r1", interface="wan0", family="ipv4"}'
        values: 1x5
    alert_rule_test:
      - {alertname: AntdUplinkDown, eval_time: 2m}
      - alertname: AntdUplinkDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, interface: wan0, family: ipv6}
            exp_annotations: {summary: "Uplink wan0 at r1 fails for ipv6"}
      - {alertname: AntdUplinkDown, eval_time: 5m}

  - name: a link is full for five minutes, and later for long
    interval: 1m
    input_series:
      - series: 'antd_interface_load_ratio{job="j", instance="r1", interface="eth0"}'
        values: 0.2x9 1x4 0.2x9 1x19 0.2x9
    alert_rule_test:
      - {alertname: AntdLinkFull, eval_time: 15m}
      - alertname: AntdLinkFull
        eval_time: 44m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, interface: eth0}
            exp_annotations: {summary: "eth0 at r1 stays full"}
      - {alertname: AntdLinkFull, eval_time: 50m}

  - name: a link loses a little, and later much
    interval: 1m
    input_series:
      - series: 'antd_neighbor_loss_ratio{job="j", instance="r1", vrf="red", interface="eth0", neighbor="10.0.0.2"}'
        values: 0.01x14 0.05x14 0
    alert_rule_test:
      - {alertname: AntdLinkLossy, eval_time: 24m}
      - alertname: AntdLinkLossy
        eval_time: 26m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, vrf: red, interface: eth0, neighbor: 10.0.0.2}
            exp_annotations: {summary: "eth0 at r1 loses 5% of its packets to 10.0.0.2"}
      - {alertname: AntdLinkLossy, eval_time: 30m}

  - name: one packet fails, and later many
    interval: 1m
    input_series:
      - series: 'antd_packets_unauthentic_total{job="j", instance="r1", vrf="red"}'
        values: 0 1x18 2+60x14 842x10
    alert_rule_test:
      - {alertname: AntdAuthenticationFailing, eval_time: 12m}
      - alertname: AntdAuthenticationFailing
        eval_time: 33m
        exp_alerts:
          - exp_labels: {severity: warning, job: j, instance: r1, vrf: red}
            exp_annotations: {summary: "r1 keeps receiving packets that fail authentication"}
      - {alertname: AntdAuthenticationFailing, eval_time: 44m}

  - name: one change fails, and later many
    interval: 1m
    input_series:
      - series: 'antd_install_failures_total{job="j", instance="r1", vrf="red"}'
        values: 0 1x18 2+3x14 44x10
    alert_rule_test:
      - {alertname: AntdInstallsFailing, eval_time: 12m}
      - alertname: AntdInstallsFailing
        eval_time: 33m
        exp_alerts:
          - exp_labels: {severity: critical, job: j, instance: r1, vrf: red}
            exp_annotations: {summary: "antd cannot change next hops at r1"}
      - {alertname: AntdInstallsFailing, eval_time: 44m}
