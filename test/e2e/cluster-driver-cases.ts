import { Client, type ClientOptions, types } from 'cassandra-driver';
import { eventually } from '../support/eventually';
import { lengthFactor } from '../support/seeded';
import type { ClusterNode, TestCluster } from '../support/test-cluster';
import { compareErrors } from './cluster-compare-cases';

const KEYS = Array.from({ length: 40 }, (_, key) => key);
const AT_QUORUM = { prepare: true, isIdempotent: true, consistency: types.consistencies.quorum };

const addressOf = (node: ClusterNode) => `${node.host}:${node.cqlPort}`;
const hostsOf = (client: Client) =>
  client.hosts
    .values()
    .map(({ address }) => address)
    .sort();

/** The Node.js driver, which is given one node and finds the others. */
export function driverCases(cluster: TestCluster) {
  const clients: Client[] = [];
  afterEach(() => Promise.all(clients.splice(0).map((client) => client.shutdown())));

  async function connect(node: ClusterNode, options: Partial<ClientOptions> = {}) {
    const client = new Client({
      contactPoints: [node.host],
      protocolOptions: { port: node.cqlPort },
      localDataCenter: 'datacenter1',
      socketOptions: { connectTimeout: 30_000, readTimeout: 30_000 },
      ...options,
    });
    clients.push(client);
    await client.connect();
    return client;
  }

  /** Returns the nodes that took the writes. */
  async function writeAll(client: Client, value: number) {
    const results = await Promise.all(
      KEYS.map((key) => client.execute('INSERT INTO routed.t (k, v) VALUES (?, ?)', [key, value], AT_QUORUM)),
    );
    const { rows } = await client.execute('SELECT v FROM routed.t', [], AT_QUORUM);
    expect(rows.map(({ v }) => v)).toEqual(KEYS.map(() => value));
    return [...new Set(results.map(({ info }) => info.queriedHost))].sort();
  }

  beforeAll(async () => {
    await cluster.nodes[0].cql(
      `CREATE KEYSPACE routed WITH replication = {'class': 'NetworkTopologyStrategy', 'datacenter1': 3}`,
    );
    await cluster.nodes[0].cql('CREATE TABLE routed.t (k int PRIMARY KEY, v int)');
  });

  test('goes on when its node is killed, agrees on the schema without it, and returns to it', async () => {
    const [first, second] = cluster.nodes;
    const all = cluster.nodes.map(addressOf).sort();
    const client = await connect(first);
    expect(hostsOf(client)).toEqual(all);
    expect(client.hosts.get(addressOf(second)).hostId.toString()).toBe(await cluster.memberId(second));
    const watcher = await connect(second);
    const heard: string[] = [];
    watcher.on('log', (_level, _origin, message) => heard.push(message));

    await first.kill();
    try {
      await eventually(() =>
        expect(heard).toContain(`Received status change to DOWN for host ${addressOf(first)}`),
      );
      expect(await writeAll(client, 1)).toEqual(all.filter((address) => address !== addressOf(first)));
      expect(
        (await client.execute('CREATE TABLE routed.later (k int PRIMARY KEY)')).info.isSchemaInAgreement,
      ).toBe(true);
      expect(hostsOf(await connect(second))).toEqual(all);
      // Here, since it would otherwise cost a restart of its own.
      expect(await compareErrors(second, 'routed')).toEqual([
        { source: first.peerAddress, message: `${first.peerAddress} is down, and was not compared` },
      ]);
    } finally {
      await first.start();
      await cluster.serving();
    }
    await eventually(async () => expect(await writeAll(client, 2)).toEqual(all));
  });

  // Each of the rest starts a node. In every run, the nemesis's driver must pick up one that joins.
  if (lengthFactor === 1) return;

  test('picks up a node that joins, finds the replicas that Varve has, and lets the node go when it leaves', async () => {
    const [first] = cluster.nodes;
    const client = await connect(first);
    const added = await cluster.add();
    try {
      await eventually(() => expect(client.hosts.get(addressOf(added))?.isUp()).toBe(true));
      // This driver works out replicas only when it connects.
      const fresh = await connect(added, { keyspace: 'routed' });
      const { members } = (await first.ok('GET', '/topology')).ring;
      const [{ range_ownership: owners }] = (await fresh.execute('DESCRIBE CLUSTER')).rows;
      expect(Object.keys(owners)).toHaveLength(members.flatMap(({ tokens }) => tokens).length);
      for (const [token, named] of Object.entries<string[]>(owners)) {
        const found = fresh.metadata.getReplicas('routed', fresh.metadata.newToken(token));
        expect(found.map(({ address }) => `/${address}`)).toEqual(named);
      }
      await eventually(async () => {
        const { shards } = (await first.ok('GET', '/status')).storage;
        for (const key of KEYS) {
          const [{ token }] = (await fresh.execute(`SELECT token(k) AS "token" FROM t WHERE k = ${key}`))
            .rows;
          const partition = Number(
            ((BigInt(token.toString()) + 2n ** 63n) * BigInt(cluster.settings['cluster.log_partitions'])) >>
              64n,
          );
          const holders = shards
            .filter((shard) => shard.first <= partition && partition < shard.end)
            .map(({ node }) => node);
          const found = fresh.metadata.getReplicas('routed', Buffer.from([0, 0, 0, key]));
          expect(found.map(({ hostId }) => hostId.toString()).sort()).toEqual(holders.sort());
        }
      });
    } finally {
      await cluster.remove(added);
    }
    await eventually(() => expect(hostsOf(client)).toEqual(cluster.nodes.map(addressOf).sort()));
    await writeAll(client, 3);
  }, 300_000);

  test('uses a node that has only the query role, until that stops', async () => {
    const client = await connect(cluster.nodes[0]);
    const node = await cluster.newNode({ roles: 'query' }).start();
    try {
      await eventually(async () =>
        expect((await client.execute('SELECT * FROM routed.t')).info.queriedHost).toBe(addressOf(node)),
      );
      await node.stop();
    } finally {
      await cluster.discard(node);
    }
    await eventually(() => expect(hostsOf(client)).toEqual(cluster.nodes.map(addressOf).sort()));
  });
}
