import { ACCESS_SETTINGS } from './access-settings';
import { BACKUP_SETTINGS } from './backup-settings';
import type { Assignment } from './assignment';
import { CLOUD_SETTINGS } from './cloud-settings';
import { CLUSTER_SETTINGS, MAX_LOG_PARTITIONS } from './cluster-settings';
import { LDAP_SETTINGS } from './ldap-settings';
import {
  duration,
  hostAndPort,
  httpUrl,
  integer,
  listOf,
  matching,
  oneOf,
  oneOfInAnyCase,
  type Parser,
  path,
  postgresUrl,
  size,
  someText,
  trueOrFalse,
} from './parsers';
import { TLS_SETTINGS } from './tls-settings';

export interface Setting<T = unknown> {
  readonly key: string;
  readonly parser: Parser<T>;
  /** As a user would write it. A setting without one may be undefined. */
  readonly default?: string;
  /** For `varve start`, with its placeholder: `--data <dir>`. */
  readonly flag?: string;
  /** The value may hold a password, and is never repeated in a message. */
  readonly secret?: boolean;
  /** The keys that must be set if this one is. */
  readonly needs?: readonly string[];
  readonly description: string;
}

export const ROLES = ['ingest', 'storage', 'query', 'admin'] as const;
export type Role = (typeof ROLES)[number];

const port = integer(0, 65_535);

const DECLARATIONS = [
  {
    key: 'data',
    parser: path,
    flag: '--data <dir>',
    description:
      'The data folder, relative to the working directory. Unset, it is `data/CLUSTER`, or `data/CLUSTER-kafka` with Kafka.',
  },
  {
    key: 'roles',
    parser: listOf(oneOf(ROLES), 1),
    default: ROLES.join(','),
    flag: '--roles <list>',
    description: 'The services that this process runs.',
  },
  {
    key: 'host',
    parser: matching(/^[\w.:%-]+$/, 'a host name or an IP address'),
    default: '127.0.0.1',
    flag: '--host <address>',
    description: 'The address to listen on. Beyond loopback, it needs `auth.enabled` or `insecure`.',
  },
  {
    key: 'insecure',
    parser: trueOrFalse,
    default: 'false',
    flag: '--insecure',
    description: 'Whether to listen beyond loopback though logins are off.',
  },
  {
    key: 'http.port',
    parser: port,
    default: '4567',
    flag: '--http-port <port>',
    description: 'The port of the HTTP API. 0 picks a free one.',
  },
  {
    key: 'http.allowed_hosts',
    parser: listOf(matching(/^[\w.-]+$/, 'host names without ports'), 0),
    default: '',
    description:
      'Public names by which the HTTP API may be reached, such as that of a proxy. Others are refused if `host` is loopback or any is listed.',
  },
  {
    key: 'cql.port',
    parser: port,
    default: '9042',
    flag: '--cql-port <port>',
    description: 'The port for drivers and cqlsh, on nodes with the query role. 0 picks a free one.',
  },
  {
    key: 'cql.max_connections',
    parser: integer(1, 1_000_000),
    default: '2048',
    description: 'The most connections on that port. Further ones are closed at once.',
  },
  {
    key: 'cql.max_connections_per_address',
    parser: integer(1, 1_000_000),
    description: 'The most of those that one client address may have. Unset, it may have them all.',
  },
  {
    key: 'cql.max_frame_size',
    parser: size('64KiB', '256MiB'),
    default: '16MiB',
    description: 'The largest request, as it is sent and once it is inflated.',
  },
  {
    key: 'cql.buffer_size',
    parser: size('1MiB'),
    default: '256MiB',
    description: 'Memory for requests and unsent replies, for all connections together.',
  },
  {
    key: 'cql.stall_timeout',
    parser: duration('100ms'),
    default: '30s',
    description:
      'How long a client may take to send `STARTUP`, to finish a frame, or to read on in its replies.',
  },
  {
    key: 'cql.client_timestamps',
    parser: oneOf(['log_order', 'honor'] as const),
    default: 'log_order',
    description:
      "With `log_order`, a driver's timestamp within a minute of the node's clock yields to the order of the log. With `honor` it counts, as in Cassandra.",
  },
  ...CLUSTER_SETTINGS,
  {
    key: 'kafka.brokers',
    parser: listOf(hostAndPort, 0),
    default: '',
    flag: '--kafka <host:port,…>',
    description: 'The Kafka brokers to contact first. With none, the embedded log serves.',
  },
  {
    key: 'kafka.session_timeout',
    parser: duration('100ms', '1h'),
    default: '6s',
    description:
      "How long Kafka waits for a silent member of a consumer group. It must lie within the broker's own limits.",
  },
  {
    key: 'kafka.tls.enabled',
    parser: trueOrFalse,
    description:
      'Whether to reach Kafka over TLS. Unset, it is true if `kafka.tls.ca_file` or `kafka.tls.cert_file` is set.',
  },
  {
    key: 'kafka.tls.ca_file',
    parser: path,
    description:
      "A PEM file of the authorities to trust for the brokers' certificates, in place of the system's.",
  },
  {
    key: 'kafka.tls.cert_file',
    parser: path,
    needs: ['kafka.tls.key_file'],
    description: 'A PEM file of the client certificate and its chain, for brokers that ask for one.',
  },
  {
    key: 'kafka.tls.key_file',
    parser: path,
    needs: ['kafka.tls.cert_file'],
    description: "A PEM file of that certificate's private key. It may be the same file.",
  },
  {
    key: 'kafka.tls.key_password',
    parser: someText,
    secret: true,
    needs: ['kafka.tls.key_file'],
    description: 'The password of that key, if it is encrypted.',
  },
  {
    key: 'kafka.sasl.mechanism',
    parser: oneOfInAnyCase(['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512']),
    needs: ['kafka.sasl.user', 'kafka.sasl.password'],
    description: 'How to log in to Kafka. Unset, there is no login.',
  },
  {
    key: 'kafka.sasl.user',
    parser: someText,
    needs: ['kafka.sasl.mechanism', 'kafka.sasl.password'],
    description: 'The user name or API key for that login.',
  },
  {
    key: 'kafka.sasl.password',
    parser: someText,
    secret: true,
    needs: ['kafka.sasl.mechanism', 'kafka.sasl.user'],
    description: 'Its password or API secret.',
  },
  {
    key: 'schema_registry.url',
    parser: listOf(httpUrl, 0),
    default: '',
    secret: true,
    description: 'The addresses of one Schema Registry. Each may hold `USER:PASSWORD@`, percent-encoded.',
  },
  {
    key: 'schema_registry.user',
    parser: someText,
    description: 'The user name or API key for Basic authentication with the registry.',
  },
  {
    key: 'schema_registry.password',
    parser: someText,
    secret: true,
    description: 'The password or API secret that goes with it.',
  },
  {
    key: 'schema_registry.ca_file',
    parser: path,
    description: "A PEM file of the authorities to trust for the registry's certificate.",
  },
  {
    key: 'catalog.url',
    parser: postgresUrl,
    flag: '--catalog <url>',
    secret: true,
    description: 'A PostgreSQL database for the catalog. Unset, it is a SQLite file in the data folder.',
  },
  {
    key: 'storage.shards',
    parser: integer(1, MAX_LOG_PARTITIONS),
    flag: '--shards <count>',
    description:
      'The number of shards. Changing it splits or joins them at the start. Unset, it stays, or for a new cluster is the number of cores, up to 4.',
  },
  {
    key: 'storage.memtable_size',
    parser: size('16KiB'),
    default: '128MiB',
    description: 'Memory for writes that are not yet flushed, for all shards together.',
  },
  {
    key: 'storage.chunk_cache_size',
    parser: size('0'),
    default: '64MiB',
    description: 'Memory for decompressed SSTable chunks, for all shards together. 0 turns the cache off.',
  },
  {
    key: 'storage.compaction_throughput',
    parser: size('0'),
    default: '64MiB',
    description: 'The most that compaction writes in a second, for all shards together. 0 is no limit.',
  },
  {
    key: 'storage.checkpoint_interval',
    parser: duration('1ms'),
    default: '5m',
    description: 'The longest that applied writes wait for a flush.',
  },
  {
    key: 'ingest.threads',
    parser: integer(1, 256),
    default: '1',
    description: 'The threads that decode source records.',
  },
  {
    key: 'ingest.max_backlog',
    parser: size('1KiB'),
    default: '4MiB',
    description: 'How far ingest runs ahead of storage.',
  },
  {
    key: 'query.timeout',
    parser: duration('1ms'),
    default: '10s',
    description: 'How long a CQL request may wait for the log and the shards.',
  },
  ...TLS_SETTINGS,
  ...BACKUP_SETTINGS,
  ...CLOUD_SETTINGS,
  ...ACCESS_SETTINGS,
  ...LDAP_SETTINGS,
  {
    key: 'log.level',
    parser: oneOf(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']),
    default: 'info',
    description: 'The least severe messages to write to standard error.',
  },
  {
    key: 'log.format',
    parser: oneOf(['auto', 'pretty', 'json']),
    default: 'auto',
    description: 'The form of those messages. `auto` is `pretty` on a terminal, and otherwise `json`.',
  },
] as const satisfies readonly Setting[];

/** Every setting. The `Settings` type, validation, the flags and docs/settings.md all come from this list. */
export const SETTING_LIST: readonly Setting[] = DECLARATIONS;

type Declaration = (typeof DECLARATIONS)[number];
type ValueOf<S extends Setting> = S['parser'] extends Parser<infer T> ? T : never;
/** The default of `data` depends on other settings, so `loadSettings` supplies it. */
type AlwaysSet = { readonly default: string } | { readonly key: 'data' };

export type SettingKey = Declaration['key'];

/** Sizes are in bytes, durations in milliseconds, and `data` is an absolute path. */
export type Settings = {
  readonly [S in Declaration as S['key']]: ValueOf<S> | (S extends AlwaysSet ? never : undefined);
} & {
  /** By the guardrails' own keys, not yet checked. Of several for one key, the first wins. */
  readonly guardrails: readonly Assignment[];
  /** The definitions in the settings file, by name, not yet checked: plain objects whose values are all text. */
  readonly sources: ReadonlyMap<string, unknown>;
};
