"""Prints, as base64, the descriptors of the protocol as PySpark has them: a FileDescriptorSet."""

import base64

from google.protobuf.descriptor_pb2 import FileDescriptorSet
from google.rpc import error_details_pb2, status_pb2
from pyspark.sql.connect.proto import base_pb2

files = FileDescriptorSet()
seen = set()


def add(file):
    if file.name not in seen:
        seen.add(file.name)
        for dependency in file.dependencies:
            add(dependency)
        file.CopyToProto(files.file.add())


for module in (base_pb2, status_pb2, error_details_pb2):
    add(module.DESCRIPTOR)
print(base64.b64encode(files.SerializeToString()).decode())
