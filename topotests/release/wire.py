# SPDX-License-Identifier: GPL-2.0-or-later
"""The wire format by its numbers alone, for names in ant.proto are free to change."""

import subprocess
import tempfile

from google.protobuf import descriptor_pb2, message_factory

Field = descriptor_pb2.FieldDescriptorProto
# Types that are encoded alike.
VARINTS = Field.TYPE_BOOL, Field.TYPE_ENUM, Field.TYPE_UINT32, Field.TYPE_UINT64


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
    message = descriptor_pb2.DescriptorProto()
    descriptor.CopyToProto(message)
    # Only varints have been given up, and no other field can take a reserved number.
    for numbers in message.reserved_range:
        for number in range(numbers.start, numbers.end):
            yield f"{path}{number} varint"
    for field in descriptor.fields:
        kind = Field.Type.Name(field.type).removeprefix("TYPE_").lower()
        repeated = " repeated" * (field.label == Field.LABEL_REPEATED)
        kind = "varint" if field.type in VARINTS else kind
        yield f"{path}{field.number} {kind}{repeated}"
        if field.message_type:
            yield from fields(field.message_type, f"{path}{field.number}.")
