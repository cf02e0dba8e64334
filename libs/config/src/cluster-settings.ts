import { duration, integer, matching, oneOf, powerOfTwo, size, someText, trueOrFalse } from './parsers';
import type { Setting } from './setting-list';

export const MAX_LOG_PARTITIONS = 1024;

export const CLUSTER_SETTINGS = [
  {
    key: 'peer.port',
    parser: integer(0, 65_535),
    default: '7100',
    flag: '--peer-port <port>',
    description: 'The port for traffic between the processes of a cluster. 0 picks a free one.',
  },
  {
    key: 'peer.tls',
    parser: trueOrFalse,
    default: 'false',
    description: 'Whether the peer port takes only TLS, with the certificate in `tls.cert_file`.',
  },
  {
    key: 'peer.address',
    parser: matching(/^[\w.:%-]+$/, 'a host name or an IP address'),
    description:
      "The address by which other processes reach this one. Unset, it is `host`, or the machine's name if that is a wildcard.",
  },
  {
    key: 'rack',
    parser: matching(/^\S.*$/, 'a name'),
    flag: '--rack <name>',
    default: 'rack1',
    description: 'What fails together, such as a zone. The replicas of a range go to different racks.',
  },
  {
    key: 'cluster.name',
    // It also names the default data folder, which `.` and `..` would escape.
    parser: matching(
      /^(?!\.\.?$)[\w.-]{1,100}$/,
      'a name of up to 100 letters, digits, dots, underscores and hyphens',
    ),
    default: 'varve',
    flag: '--cluster <name>',
    description: "The prefix of Varve's own topics and consumer groups.",
  },
  {
    key: 'cluster.log_partitions',
    parser: powerOfTwo(MAX_LOG_PARTITIONS),
    description:
      'The partitions of the mutation log, and so the most shards there can be. Fixed when the cluster is created, at 32 if unset.',
  },
  {
    key: 'cluster.replication_factor',
    parser: integer(1, 9),
    description:
      'The copies of each range, as far as there are storage nodes. Fixed when the cluster is created, at 3 if unset.',
  },
  {
    key: 'cluster.replace',
    parser: someText,
    description:
      'For a storage node with an empty data folder: the id or the peer address of the dead member whose place it takes.',
  },
  {
    key: 'cluster.copy_from',
    parser: oneOf(['replica', 'backup'] as const),
    default: 'replica',
    description: 'Where a storage node first looks for the files of a range that it lacks.',
  },
  {
    key: 'cluster.copy_throughput',
    parser: size('0B'),
    default: '200MiB',
    description: 'The most bytes that it copies in a second. 0 for no limit.',
  },
  {
    key: 'cluster.max_absence',
    parser: duration('1s'),
    default: '6h',
    description:
      'How long the log is kept for a storage node that is down. After longer, it rebuilds itself from its replicas.',
  },
  {
    key: 'cluster.secret',
    parser: someText,
    secret: true,
    description: 'What the processes of a cluster prove to each other that they know.',
  },
] as const satisfies readonly Setting[];
