import { ApiDescription } from '../support/api-description';
import { browserPerSuite, chromiumMissing } from '../support/browser';
import { eventually } from '../support/eventually';
import { describeNeeding } from '../support/needs';
import { lengthFactor } from '../support/seeded';
import type { TestCluster } from '../support/test-cluster';

const sum = (values) => values.reduce((total, value) => total + (value ?? 0), 0);
const all = (nodes, name: string, label?: string) =>
  Promise.all(nodes.map((node) => node.metric(name, label)));

export function viewCases(cluster: TestCluster) {
  test('the topology, a table and the metrics count each thing once', async () => {
    const { nodes } = cluster;
    const [asked] = nodes;
    await cluster.createKeyspace('viewed');
    await asked.cql('CREATE TABLE viewed.rows (id int PRIMARY KEY)');
    const inserts = Array.from({ length: 40 }, (_, id) => `INSERT INTO viewed.rows (id) VALUES (${id});`);
    await asked.cql(`BEGIN UNLOGGED BATCH ${inserts.join(' ')} APPLY BATCH`, { consistency: 'ALL' });
    expect(await asked.cli(['flush', 'viewed', '--all'])).toMatchObject({
      exit: 0,
      stdout: 'Flushed viewed on every node.\n',
    });

    const api = new ApiDescription(asked, await asked.ok('GET', '/openapi.json'));
    await eventually(async () => {
      const topology = await asked.ok('GET', '/topology');
      expect(api.faultsOf(api.document.components.schemas.Topology, topology)).toEqual([]);
      for (const node of nodes) {
        const [local] = await node.rows('SELECT host_id, tokens FROM system.local');
        const member = topology.ring.members.find(({ address }) => address === node.peerAddress);
        expect(member).toMatchObject({ id: local.host_id, share: 1, isServing: true });
        expect(member.tokens.sort()).toEqual(local.tokens.sort());
        const { shards, cqlAddress } = topology.nodes.find(
          ({ memberId, state }) => memberId === member.id && state === 'up',
        );
        expect(sum(shards.map(({ first, end }) => end - first))).toBe(topology.logPartitions);
        expect(cqlAddress).toBe(`${node.host}:${node.cqlPort}`);
      }

      const { bytes, diskBytes, shards } = await asked.ok('GET', '/tables/viewed/rows');
      const rowsOn = ({ peerAddress }) =>
        sum(
          shards
            .filter(({ address }) => address === peerAddress)
            .flatMap(({ files }) => files.map(({ rows }) => rows)),
        );
      expect(nodes.map(rowsOn)).toEqual([40, 40, 40]);
      expect(bytes).toBe(Math.round(diskBytes / 3));

      expect(sum(await all(nodes, 'varve_ring_members'))).toBe(3);
      expect(sum(await all(nodes, 'varve_ring_log_partitions', '"all"'))).toBe(topology.logPartitions);
      expect(await all(nodes, 'varve_ring_share')).toEqual([1, 1, 1]);
      expect(await all(nodes, 'varve_memtable_capacity_bytes')).toEqual(nodes.map(() => 4 * 2 ** 20));
    });
  });

  // The rest restart the servers, or wait until a node is given up, which takes too long for every run.
  if (lengthFactor === 1) return;

  test('the status and the metrics answer, and say so, while the catalog or the log is down', async () => {
    const [asked] = cluster.nodes;
    const expectDown = (part: 'catalog' | 'log') =>
      eventually(async () => {
        const status = await asked.ok('GET', '/status');
        expect(status).toMatchObject({ [part]: { state: 'down' }, storage: { state: 'up' } });
        expect(await cluster.members(asked)).toMatchObject(cluster.nodes.map(() => ({ isServing: true })));
        expect(await asked.metric(`varve_${part}_up`)).toBe(0);
      });
    await cluster.restartCatalog(() => expectDown('catalog'));
    await cluster.restartBroker(() => expectDown('log'));
    await cluster.serving();
  }, 400_000);

  describeNeeding(chromiumMissing(), 'with the node that reports the ring frozen', () => {
    const openTab = browserPerSuite();

    test('the status, the metrics, the command line and the console all say who is missing', async () => {
      const reports = await all(cluster.nodes, 'varve_ring_members');
      const frozen = cluster.nodes[reports.indexOf(3)];
      const others = cluster.nodes.filter((node) => node !== frozen);
      const { page, complaints } = await openTab(`${others[0].url}/#/cluster`);
      await page.getByText('3 of 3').first().waitFor();
      frozen.freeze();
      try {
        // The first answer comes before the links have given it up.
        expect((await others[0].ok('GET', '/status')).storage).toMatchObject({
          state: 'degraded',
          message: expect.stringContaining(frozen.peerAddress),
        });
        await eventually(async () => {
          expect(sum(await all(others, 'varve_ring_members', 'status="down"'))).toBe(1);
          expect(sum(await all(others, 'varve_ring_log_partitions', '"majority"'))).toBe(16);
          expect(sum(await all(others, 'varve_ring_member_serving'))).toBe(2);
          const { stdout } = await others[0].cli(['status']);
          expect(stdout.match(/^ [UD]N \| \S+/gm)!.sort()).toEqual([
            ` DN | ${frozen.peerAddress}`,
            ...others.map(({ peerAddress }) => ` UN | ${peerAddress}`).sort(),
          ]);
        });
        await page.getByText(`A replica is missing. ${frozen.peerAddress} is down.`).waitFor();
        await page.getByText('2 of 3').first().waitFor();
        expect(await page.locator('[role=img] .stretch.missing').allTextContents()).toEqual([
          `${frozen.peerAddress} does not serve log partitions 0–15`,
        ]);
        expect(complaints).toEqual([]);
      } finally {
        frozen.thaw();
        await cluster.serving();
      }
    });
  });
}
