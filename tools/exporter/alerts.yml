# SPDX-License-Identifier: GPL-2.0-or-later
# Prometheus alert rules for prometheus-antd-exporter. They work under any job name.
groups:
  - name: antd
    rules:
      - alert: AntdExporterDown
        expr: up == 0 and on (job, instance) present_over_time(antd_up[1d])
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The exporter at {{ $labels.instance }} cannot be scraped"

      - alert: AntdDown
        expr: antd_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "antd does not answer at {{ $labels.instance }}"

      - alert: AntdNotRouting
        expr: antd_running == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "antd is not routing in VRF {{ $labels.vrf }} at {{ $labels.instance }}"

      # This counts the warnings, because their texts hold figures that change.
      - alert: AntdWarning
        expr: antd_warnings > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "antd has warnings at {{ $labels.instance }}: see `show ant-routing`"

      # A lost neighbour's series end, so the rule looks back. It forgets one after an hour.
      - alert: AntdNeighborDown
        expr: >
          (max_over_time(antd_neighbor_up[1h]) == 1 unless antd_neighbor_up == 1)
          and on (job, instance, vrf) antd_running == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has lost {{ $labels.neighbor }} on {{ $labels.interface }}"

      - alert: AntdNeighborsFlapping
        expr: increase(antd_neighbors_lost_total[15m]) > 4
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps losing neighbours: see `show ant-routing events`"

      - alert: AntdUplinkDown
        expr: antd_uplink_up == 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "Uplink {{ $labels.interface }} at {{ $labels.instance }} fails for {{ $labels.family }}"

      - alert: AntdLinkFull
        expr: avg_over_time(antd_interface_load_ratio[10m]) > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.interface }} at {{ $labels.instance }} stays full"

      - alert: AntdLinkLossy
        expr: antd_neighbor_loss_ratio > 0.02
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.interface }} at {{ $labels.instance }} loses {{ $value | humanizePercentage }} of its packets to {{ $labels.neighbor }}"

      - alert: AntdAuthenticationFailing
        expr: rate(antd_packets_unauthentic_total[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps receiving packets that fail authentication"

      - alert: AntdInstallsFailing
        expr: rate(antd_install_failures_total[5m]) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "antd cannot change next hops at {{ $labels.instance }}"
