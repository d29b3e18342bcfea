# SPDX-License-Identifier: GPL-2.0-or-later
"""The wire format by its numbers alone, for names in ant.proto are free to change."""

import subprocess
import tempfile

from google.protobuf import descriptor_pb2, message_factory

Field = descriptor_pb2.FieldDescriptorProto
# Types that are encoded alike.
VARINTS = Field.TYPE_BOOL, Field.TYPE_ENUM, Field.TYPE_UINT32, Field.TYPE_UINT64
SIGNED, FRAME_BYTES, TRAILER_BYTES = 1, 2, 36
FLAGS, ANT_KIND = "6", "13.13"


def message_types(source):
    with tempfile.TemporaryDirectory() as folder:
        compiled = f"{folder}/descriptors"
        command = ["protoc-c", f"-o{compiled}", f"--c_out={folder}", "ant.proto"]
        subprocess.run(command, cwd=source / "antd/wire", check=True)
        with open(compiled, "rb") as file:
            files = descriptor_pb2.FileDescriptorSet.FromString(file.read()).file
    return message_factory.GetMessages(files)


def fields(descriptor, path=""):
    """Each field at any depth, as in `12.2.1 varint`."""
    for field in descriptor.fields:
        kind = Field.Type.Name(field.type).removeprefix("TYPE_").lower()
        repeated = " repeated" * (field.label == Field.LABEL_REPEATED)
        kind = "varint" if field.type in VARINTS else kind
        yield f"{path}{field.number} {kind}{repeated}"
        if field.message_type:
            yield from fields(field.message_type, f"{path}{field.number}.")


def _used(message, path=""):
    for field, value in message.ListFields():
        number = f"{path}{field.number}"
        yield number
        if number == ANT_KIND:
            yield f"{number}={value}"
        elif number == FLAGS:
            yield from (f"{number}&{1 << x}" for x in range(32) if value >> x & 1)
        elif field.message_type:
            for each in value if field.label == Field.LABEL_REPEATED else [value]:
                yield from _used(each, f"{number}.")


def features(packet_type, payload):
    """The fields, flags and kind of ant that a packet uses."""
    end = -TRAILER_BYTES if payload[1] & SIGNED else None
    packet = packet_type.FromString(payload[FRAME_BYTES:end])
    return {f"frame={payload[1]}", *_used(packet)}
