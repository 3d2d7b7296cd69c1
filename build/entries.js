/** The entry points, by their names in dist/. Some `setsUpNode`, which gives the library its files and threads. */
export const ENTRIES = {
  index: { file: 'ts/index.ts' },
  node: { file: 'ts/node.ts', setsUpNode: true },
  connect: { file: 'ts/connect/index.ts', setsUpNode: true },
  delta: { file: 'ts/delta/index.ts' },
  'delta-node': { file: 'ts/delta/node.ts', setsUpNode: true },
  postgres: { file: 'ts/postgres/index.ts' },
  'postgres-node': { file: 'ts/postgres/node.ts', setsUpNode: true },
};

/** What runs as soon as it is loaded. */
export const PROGRAMS = { cli: 'ts/cli/main.ts', 'scan-worker': 'ts/formats/threads/node/scan-worker.ts' };

/** The user's own copies. Every other package goes inside. */
export const PEERS = ['apache-arrow', '@bufbuild/protobuf', '@grpc/grpc-js'];
