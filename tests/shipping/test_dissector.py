# SPDX-License-Identifier: GPL-2.0-or-later
import hmac
import json
import re
import subprocess
from ipaddress import IPv6Address

import pytest

from tools.lab.sandbox import TOP, wait_for

FIELDS = """ip.src ipv6.src udp.payload antd.version antd.flags.signed antd.sender
    antd.flags.routine antd.content antd.packet_flag antd.key_id antd.mac
    antd.length protobuf.field.name _ws.col.Info _ws.expert.message""".split()
PROTO = (TOP / "antd/wire/ant.proto").read_text()
FROM_192_0_2_1 = "0d 01 02 00 c0"


def decode(capture, folder, proto=PROTO):
    """A dictionary of field lists for each packet, with the files where the manual says."""
    (folder / "protobuf").mkdir(exist_ok=True)
    (folder / "protobuf/ant.proto").write_text(proto)
    command = ["tshark", "-nr", capture, "-T", "json"]
    command += ["-X", f"lua_script:{TOP}/tools/wireshark/ant.lua"]
    command += [f"-e{field}" for field in FIELDS]
    environment = {"WIRESHARK_CONFIG_DIR": folder, "PATH": "/usr/bin", "HOME": folder}
    # Not checked: a running capture may end in the middle of a packet.
    tshark = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert "Lua" not in tshark.stderr
    return [packet["_source"]["layers"] for packet in json.loads(tshark.stdout)]


def decode_hex(payloads, folder, proto=PROTO):
    subprocess.run(
        ["text2pcap", "-q", "-u", "1021,1021", "-", folder / "made.pcap"],
        input="".join(f"0000 {payload}\n" for payload in payloads),
        text=True,
        check=True,
    )
    return decode(folder / "made.pcap", folder, proto)


def info(packet):
    return packet["_ws.col.Info"][0]


def routine_contents(packets):
    routine = [each for each in packets if each["antd.flags.routine"] == ["1"]]
    return {kind for each in routine for kind in each.get("antd.content", [])}


@pytest.fixture(scope="module")
def packets(network, tmp_path_factory):
    folder, found = tmp_path_factory.mktemp("wireshark"), []

    def is_complete():
        network.routers["r1"].vtysh("show ant-routing trace 198.18.0.3")
        (folder / "r2.pcap").write_bytes(
            network.sandbox.path("/run/r2.pcap").read_bytes()
        )
        found[:] = decode(folder / "r2.pcap", folder)
        return "hello" in routine_contents(found) and any(
            "backward ant 198.18.0.1>198.18.0.3" in info(each) for each in found
        )

    wait_for(is_complete, 60, "a routine hello and an ant from r1 to r3 in the capture")
    return found


def test_real_packets_decode_without_complaint(packets):
    for packet in packets:
        assert packet["antd.version"] == ["1"]
        assert packet["antd.sender"][0] in ("198.18.0.1", "198.18.0.2", "198.18.0.3")
        assert info(packet).startswith(packet["antd.sender"][0] + " #")
        assert "<UNKNOWN>" not in packet["protobuf.field.name"]
        assert not any(
            "alformed" in each for each in packet.get("_ws.expert.message", [])
        )
    contents = {kind for packet in packets for kind in packet.get("antd.content", [])}
    assert contents >= {"discovery", "handshake", "adverts", "catalog", "forward ant"}
    assert contents >= {"check", "check answer"}


def test_the_summary_agrees_with_ant_proto(packets):
    for packet in packets:
        for kind in "hello", "introduction", "adverts", "requests", "catalog", "costs":
            named = kind.replace("catalog", "log") in packet["protobuf.field.name"]
            assert (kind in packet.get("antd.content", [])) == named


def test_hellos_are_routine_and_handshakes_are_not(packets):
    contents = routine_contents(packets)
    assert "hello" in contents and not contents & {"discovery", "handshake"}


def test_key_id_and_mac_are_the_signed_ones(packets):
    signed = [packet for packet in packets if "antd.mac" in packet]
    assert 0 < len(signed) < len(packets)
    for packet in signed:
        source = packet.get("ipv6.src", [f"::ffff:{packet.get('ip.src', [0])[0]}"])[0]
        payload = bytes.fromhex(packet["udp.payload"][0])
        length = int(packet.get("antd.length", [len(payload)])[0])
        covered = IPv6Address(source).packed + payload[: length - 32]
        assert packet["antd.mac"] == [hmac.digest(b"secret", covered, "sha256").hex()]
        assert packet["antd.key_id"] == ["7"]
        assert info(packet).endswith(" key 7")


def test_flags_are_the_codecs_and_a_new_field_needs_only_ant_proto(tmp_path):
    header = (TOP / "antd/wire/codec.h").read_text()
    flags = re.findall(r"ANT_FLAG_(\w+) = 1 << (\d+)", header)
    varints = [
        "80 " * (int(bit) // 7) + "%02x" % (1 << int(bit) % 7) for _, bit in flags
    ]
    proto = PROTO.replace("message Packet {", "message Packet { uint32 novelty = 99;")
    payloads = [f"01 00 {FROM_192_0_2_1} 98 06 01 30 {varint}" for varint in varints]

    packets = decode_hex(payloads, tmp_path, proto)

    assert len(flags) >= 8
    assert [each["antd.packet_flag"] for each in packets] == [
        [name.lower()] for name, _ in flags
    ]
    assert packets[0]["protobuf.field.name"] == ["sender", "novelty", "flags"]
    assert info(packets[0]) == "192.0.2.1 #0 discovery [probe]"


def test_bad_packets_are_explained(tmp_path):
    causes = {
        "01": "too short",
        "01 00": "too short",
        f"02 00 {FROM_192_0_2_1}": "unknown protocol version",
        f"01 01 {FROM_192_0_2_1}": "too short for its MAC",
        "01 04 00 09 0d": "shorter than it says",
        "01 00 0d 01": "cannot be decoded",
        "01 00 08 01": "cannot be decoded",
        "01 00 0f 01": "cannot be decoded",
        "01 00 6a ff ff ff ff 0f": "cannot be decoded",
        "01 00 6a ff ff ff ff ff ff ff ff ff 01": "cannot be decoded",
    }
    packets = decode_hex(causes, tmp_path)
    assert [info(packet) for packet in packets] == [
        f"Malformed packet: {cause}" for cause in causes.values()
    ]
